"""salz ls."""

import json
from typing import Any

import click

from ..device.remote_logs import RemoteLog, is_certain
from ..logs import JOURNAL, holes, part_name
from . import options as shared
from .terminal import printable
from .visiting import Finder


@click.command()
@click.argument("folder", required=False)
@shared.port("auto")
@click.option("--json", "as_json", is_flag=True, help="Print JSON.")
@click.pass_context
def ls(context: click.Context, folder: str | None, port: str, as_json: bool) -> None:
    """List the logs on the board, or in its FOLDER, and the free flash."""
    with shared.connect(port, for_logs=True) as link:
        finder = Finder(link)
        logs = [_describe(log, is_certain(finder.board, log)) for log in finder.below(folder)]
        if finder.status and not logs:
            context.exit(finder.status)
        free, total = finder.board.space(folder or ".")
    _show(logs, free, total, as_json)
    context.exit(finder.status)


def _show(logs: list[dict[str, Any]], free: int, total: int, as_json: bool) -> None:
    if as_json:
        click.echo(json.dumps({"logs": logs, "free": free, "total": total}, indent=2))
        return
    if logs:
        click.echo(f"{'bytes':>11} {'parts':>6} {'journal':>8}  log")
    for log in logs:
        journal = "-" if log["journal"] is None else f"{log['journal']:,}"
        doubts = [] if log["certain"] else ["may be another program's"]
        name = printable("; ".join([log["name"], *doubts, *log["gaps"], *log["notes"]]))
        click.echo(f"{log['size']:>11,} {len(log['parts']):>6} {journal:>8}  {name}")
    click.echo(f"{'No logs. ' * (not logs)}{free:,} of {total:,} bytes free.")


def _describe(log: RemoteLog, certain: bool) -> dict[str, Any]:
    parts = {number: size for number, size in log.sizes.items() if number != JOURNAL}
    return {
        "name": log.name,
        "certain": certain,
        "size": log.size,
        "parts": [{"name": part_name(log.name, n), "size": size} for n, size in parts.items()],
        "journal": log.sizes.get(JOURNAL),
        "gaps": [text for _, text in holes(log.path, log.sizes)],
        "notes": log.strangers(),
    }
