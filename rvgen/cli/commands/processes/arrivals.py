"""`rvgen process poisson`, `renewal` and `queue`."""

from typing import Annotated

from rvgen.cli.app.typer_command import option
from rvgen.cli.options.process_paths import PathCount, Until
from rvgen.cli.options.reading import Reading
from rvgen.cli.options.run import Run, generates
from rvgen.commands.processes import arrivals

From = Annotated[
    str | None,
    option("--from", help="The time to start at. Default: 0, or a table's first", metavar="A"),
]
Period = Annotated[
    str | None, option("--period", help="Repeat a table of rates this often", metavar="T")
]


@generates(arrivals.poisson)
def poisson(
    *,
    rate: Annotated[
        str,
        option(
            "--rate",
            "--lambda",
            help="Arrivals per unit of time: a number, a formula in t, or a table. Default: 1",
            metavar="RATE",
        ),
    ] = "1",
    from_: From = None,
    until: Until = None,
    given: Annotated[
        str | None,
        option(
            "--given",
            help="Exactly N arrivals between --from and --until; each of them depends on N",
            metavar="N",
        ),
    ] = None,
    rate_max: Annotated[
        str | None,
        option(
            "--rate-max",
            help="The bound for thinning; a rate above it is an error. Default: found",
            metavar="X",
        ),
    ] = None,
    period: Period = None,
    paths: PathCount = None,
    run: Run,
    reading: Reading,
) -> None:
    """The times of Poisson arrivals, at a rate that may change.

    A table is a file, or typed as '0,2;8,10'. Its rows are a time and the rate from then on; or a
    start, an end and the rate between them; or one rate for each unit of time.

    By default a number or a table is inverted and a formula is thinned. Both are exact.

    Examples:
      rvgen process poisson --rate 3 --until 10
      rvgen process poisson --rate '5 + 4*sin(t)' --until 100 --hist
      rvgen process poisson --rate hourly.csv --period 24 --until 168
      rvgen process poisson --given 20 --from 9 --until 17
    """


@generates(arrivals.renewal)
def renewal(
    *,
    gap: Annotated[
        str, option("--gap", help="The law of the time between arrivals", metavar="LAW")
    ],
    until: Until = None,
    paths: PathCount = None,
    run: Run,
) -> None:
    """The times of arrivals whose gaps are independent draws from a law.

    The first arrival comes one gap after time 0.

    Examples:
      rvgen process renewal --gap 'weibull(1.5, 2)' --until 50
      rvgen process renewal --gap 'uniform(8, 12)' --summary
    """


@generates(arrivals.queue)
def queue(
    *,
    arrival: Annotated[
        str | None,
        option("--arrival", help="The law of the time between arrivals", metavar="LAW"),
    ] = None,
    rate: Annotated[
        str | None,
        option(
            "--rate",
            "--arrival-rate",
            help="In place of --arrival, Poisson arrivals: a number, a formula in t, or a table",
            metavar="RATE",
        ),
    ] = None,
    service: Annotated[
        str, option("--service", help="The law of a service's length", metavar="LAW")
    ],
    servers: Annotated[
        str, option("--servers", help="The number of servers, or inf. Default: 1", metavar="C")
    ] = "1",
    capacity: Annotated[
        str,
        option(
            "--capacity",
            help="The most customers present, those in service included. Default: inf",
            metavar="K",
        ),
    ] = "inf",
    from_: From = None,
    until: Until = None,
    period: Period = None,
    paths: PathCount = None,
    run: Run,
    reading: Reading,
) -> None:
    """A first-come, first-served queue that starts empty: a row for each customer.

    A customer who finds it full is turned away, and has no start, wait or departure: those cells
    are empty, or NaN in bin and npy. A number given as a law is a fixed time, not a rate.

    Examples:
      rvgen process queue --arrival 'exp(rate=0.8)' --service 'exp(rate=1)' --summary
      rvgen process queue --arrival 'exp(rate=5)' --service 0.5 --servers 3 --capacity 6
      rvgen process queue --rate '9,4;12,10;14,3' --until 17 --service 'exp(rate=6)'
    """
