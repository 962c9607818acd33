"""`autopilot doctor`: the checks of the link and the vessel, as lines or as JSON."""

import json
import traceback
from typing import Annotated

import typer

from autopilot.cli import exits
from autopilot.cli.commands.fly import Address, ConnectTimeout, Debug, Port
from autopilot.errors import LinkError
from autopilot.flight.signals import stop_requests
from autopilot.ksp.rpc.connection import Endpoint


def doctor(
    wiggle: Annotated[
        bool,
        typer.Option(
            "--wiggle", help="Also pulse each axis. Only in space, with the throttle closed."
        ),
    ] = False,
    as_json: Annotated[bool, typer.Option("--json", help="Print the findings as JSON.")] = False,
    debug: Debug = False,
    address: Address = Endpoint.address,
    rpc_port: Port = Endpoint.rpc_port,
    stream_port: Port = Endpoint.stream_port,
    connect_timeout: ConnectTimeout = Endpoint.connect_timeout,
) -> None:
    """Check the link and the vessel, and say how to mend what is wrong."""
    from autopilot.doctor.examination import Examination
    from autopilot.doctor.findings import Finding, verdict, worst

    def show(finding: Finding) -> None:
        if not as_json:
            typer.echo(finding.lines())

    endpoint = Endpoint(address, rpc_port, stream_port, connect_timeout)
    with stop_requests() as interrupted:
        examination = Examination(endpoint, wiggle, show, interrupted)
        examination.run()
    findings = examination.findings
    status = "interrupted" if interrupted() else worst(findings)
    if debug:
        for error in examination.errors:
            traceback.print_exception(error)
    if as_json:
        report = {"status": status, "findings": [finding.as_json() for finding in findings]}
        typer.echo(json.dumps(report, indent=2))
    else:
        typer.echo("\n" + ("Stopped by the user." if interrupted() else verdict(findings)))
    if any(isinstance(error, LinkError) for error in examination.errors):
        raise typer.Exit(exits.NO_LINK)
    codes = {"interrupted": exits.INTERRUPTED, "problem": exits.MISSION_FAILED}
    raise typer.Exit(codes.get(status, exits.DONE))
