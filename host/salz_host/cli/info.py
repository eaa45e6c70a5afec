"""salz info."""

import dataclasses
import json
from typing import Any

import click

from ..decoder.scan import scan
from ..errors import NotSalzError
from ..events import Gap, Segment
from . import files
from .terminal import DAMAGED, UNUSABLE, printable, tell

_COLUMNS = "offset compressed size blocks format algorithm window lookahead health".split()


@click.command()
@click.argument("names", metavar="FILE...", nargs=-1, required=True)
@click.option("--json", "as_json", is_flag=True, help="Print JSON: for several files, a list.")
@click.pass_context
def info(context: click.Context, names: tuple[str, ...], as_json: bool) -> None:
    """List each FILE's segments, with their settings, sizes and health.

    It exits 1 on damage.
    """
    files.tell_of_other_parts(names)
    reports = []
    status = 0
    for name in names:
        try:
            reports.append(_report(name))
        except (FileNotFoundError, PermissionError, IsADirectoryError) as error:
            tell(f"salz: {name}: {error.strerror}")
            status = UNUSABLE
            continue
        status = max(status, DAMAGED if reports[-1]["gaps"] else 0)
        if not as_json:
            _show(reports[-1])
    if as_json and reports:
        click.echo(json.dumps(reports if len(names) > 1 else reports[0], indent=2))
    context.exit(status)


def _report(file: str) -> dict[str, Any]:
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
    if not segments and gaps and type(gaps[0].error) is NotSalzError:
        report["health"] = "not compressed by salz"
    return report


def _show(report: dict[str, Any]) -> None:
    if report["segments"]:
        click.echo(" ".join(f"{column:>10}" for column in _COLUMNS))
    for segment in report["segments"]:
        cells = [segment["offset"], *(segment[column] or "-" for column in _COLUMNS[1:])]
        record = f"  record {segment['record']}" if segment["record"] else ""
        click.echo(" ".join(f"{cell:>10}" for cell in cells) + record)
    for gap in report["gaps"] if report["health"] == "damaged" else ():
        click.echo(
            "gap: bytes {start} to {end} are unreadable, at byte {position} of the output: "
            "{reason}".format(**gap)
        )
    ratio = f" ({report['size'] / report['compressed']:.1f}x)" if report["size"] else ""
    click.echo(
        printable("{file}: {compressed:,} bytes hold {size:,}{0}; {health}".format(ratio, **report))
    )


def _describe(segment: Segment) -> dict[str, Any]:
    return {
        "offset": segment.start,
        "compressed": segment.end - segment.start,
        "size": segment.size,
        "blocks": segment.blocks,
        **dataclasses.asdict(segment.header),
        "health": segment.health,
    }
