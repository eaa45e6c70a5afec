"""Small SVG plots, the same byte for byte from the same figures."""


def draw(path, curves, x_label, y_label, level=None):
    """Plot named lists of (x, y). `level` is the name and height of a line to compare with."""
    import matplotlib
    from matplotlib.figure import Figure

    figure = Figure(figsize=(6.4, 3.8), layout="constrained")
    axes = figure.subplots()
    for (name, points), marker in zip(curves.items(), "os^Dv", strict=False):
        axes.plot(*zip(*points, strict=True), marker=marker, markersize=4, label=name)
    if level:
        axes.axhline(level[1], color="grey", linestyle="--", label=level[0])
    axes.set_xscale("log", base=2)
    axes.xaxis.set_major_formatter("{x:,.0f}")
    axes.set(xlabel=x_label, ylabel=f"{y_label} (lower is better)", ylim=(0, None))
    axes.grid(alpha=0.3)
    axes.legend(fontsize="small")
    with matplotlib.rc_context({"svg.fonttype": "none", "svg.hashsalt": "salz"}):
        figure.savefig(path, metadata={"Date": None, "Creator": None})
