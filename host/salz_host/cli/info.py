"""salz info."""

import dataclasses
import json
from typing import Any

import click

from ..decoder.scan import scan
from ..events import Gap, Segment
from . import files
from .terminal import DAMAGED

_COLUMNS = "offset compressed size blocks format algorithm window lookahead health".split()


@click.command()
@click.argument("file")
@click.option("--json", "as_json", is_flag=True, help="Print JSON.")
@click.pass_context
def info(context: click.Context, file: str, as_json: bool) -> None:
    """List FILE's segments, with their settings, sizes and health. Exits 1 if it is damaged."""
    with files.read(file, binary=True) as source:
        found = [event for event in scan(source) if not isinstance(event, bytes)]
    segments = [_describe(event) for event in found if isinstance(event, Segment)]
    gaps = [event for event in found if isinstance(event, Gap)]
    report: dict[str, Any] = {
        "file": file,
        "compressed": found[-1].end if found else 0,
        "size": sum(segment["size"] for segment in segments),
        "health": "damaged" if gaps else segments[-1]["health"] if segments else "empty",
        "segments": segments,
        "gaps": [
            {
                "start": gap.start,
                "end": gap.end,
                "position": gap.position,
                "error": type(gap.error).__name__,
                "reason": str(gap.error),
            }
            for gap in gaps
        ],
    }
    if as_json:
        click.echo(json.dumps(report, indent=2))
    else:
        rows = [[segment[column] or "-" for column in _COLUMNS[1:]] for segment in segments]
        offsets = [segment["offset"] for segment in segments]
        if rows:
            click.echo(" ".join(f"{column:>10}" for column in _COLUMNS))
        for offset, row in zip(offsets, rows, strict=True):
            click.echo(" ".join(f"{cell:>10}" for cell in (offset, *row)))
        for gap in gaps:
            click.echo(f"gap: {gap}")
        ratio = f" ({report['size'] / report['compressed']:.1f}x)" if report["size"] else ""
        click.echo(
            "{file}: {compressed:,} bytes hold {size:,}{0}; {health}".format(ratio, **report)
        )
    context.exit(DAMAGED if gaps else 0)


def _describe(segment: Segment) -> dict[str, Any]:
    return {
        "offset": segment.start,
        "compressed": segment.end - segment.start,
        "size": segment.size,
        "blocks": segment.blocks,
        **dataclasses.asdict(segment.header),
        "health": segment.health,
    }
