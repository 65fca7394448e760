"""A table as a model: its plan, evaluated in blocks of a fixed size."""

from collections.abc import Iterator
from functools import partial

from rvgen.core import INT64_MAX, Block, Kind, Streams, Supply, Theory, UsageError
from rvgen.core.model import Ahead, IndependentModel, Model, SerialModel
from rvgen.files.readers import ReadOptions
from rvgen.language import DrawMode
from rvgen.language.expression import Expression
from rvgen.language.terms.missing import Missing
from rvgen.tables import BlockRows, Definition, Plan, Shuffled, choose_early_stops, in_column
from rvgen.tables.evaluator import Evaluator, States

# The same for every table, so that no column's values depend on what the other columns are.
BLOCK_ROWS = 32_768
QUASI_ENGINES = ("sobol", "halton")


def planned(
    definition: Definition, way: DrawMode, options: ReadOptions | None = None, joint: bool = False
) -> Plan:
    """With `joint`, the columns share one design, and each has dimensions of its own in it."""
    if joint and way.supply is not Supply.POINTS:
        raise UsageError("--joint shares a design among the columns: add --engine sobol or halton")
    plan = calibrated(Plan(definition, way, options, joint=joint))
    if way.supply.native and not definition.paths:
        choose_early_stops([plan], {})
    return plan


def calibrated(plan: Plan) -> Plan:
    if plan.copulas:
        from rvgen.tables.calibration import calibrate

        calibrate(plan)
    return plan


def table_model(plan: Plan, last_row: int | None = None, engine: str = "") -> "TableModel":
    """`last_row` changes no value. Errors after it are ignored, as in `bernoulli(row() / 1000)`."""
    warnings: tuple[str, ...] = ()
    if not plan.dimensions and engine in QUASI_ENGINES and len(plan.joint_dimensions()) > 1:
        warnings = (
            f"each column has a {engine} sequence of its own, so each is even but together they "
            "are little better than random; add --joint for one design over all the columns",
        )
    return (SerialTable if plan.serial else IndependentTable)(plan, last_row, warnings)


class TableModel(Model):
    def __init__(self, plan: Plan, last_row: int | None, warnings: tuple[str, ...]) -> None:
        self.plan, self.columns = plan, plan.columns
        limits = {name: scan for name, scan in plan.scans.items() if isinstance(scan, Shuffled)}
        for name, scan in limits.items():
            with in_column(name):
                scan.check(last_row or 0)
        self.length = min((scan.count for scan in limits.values()), default=None)
        self.last_row = (self.length or INT64_MAX) if last_row is None else last_row
        self.warnings = (*(each for copula in plan.copulas for each in copula.warnings), *warnings)

    def evaluator(self, streams: Streams, index: int) -> Evaluator:
        rows = BlockRows((index,), BLOCK_ROWS, index * BLOCK_ROWS)
        return Evaluator(self.plan, streams, rows, self.last_row)

    def facts(self) -> dict[str, str]:
        facts = {"method": self.plan.way.method}
        if self.plan.now:
            facts["now"] = f"{self.plan.now.isoformat()}Z"
        for copula in self.plan.copulas:
            kind = "Gaussian copula" if copula.df is None else f"t copula, df {copula.df:g}"
            ranked = [name for name in copula.terms if name not in copula.inverses]
            note = f"; by rank order for {', '.join(ranked)}" if ranked else ""
            note += "; tuned on trial rows" if copula.goals else ""
            facts[f"correlated {', '.join(copula.terms)}"] = kind + note
        return facts

    def theory(self) -> list[Theory]:
        theories = []
        for term in self.plan.marginals:
            if isinstance(term, Missing) and not term.children[1].inputs:
                term = term.children[0]
            plain = term.kind.numeric or term.kind in (Kind.BOOL, Kind.LABEL)
            known = plain and term.random and not (term.inputs or term.nullable)
            theories.append(Expression(term).theory() if known else Theory())
        return theories


class IndependentTable(TableModel, IndependentModel):
    block_rows = BLOCK_ROWS

    def block(self, index: int, streams: Streams, wanted: int = INT64_MAX) -> Block:
        evaluator = self.evaluator(streams, index)
        evaluator.least_rows = max(wanted, evaluator.least_rows)
        return evaluator.block()


class SerialTable(TableModel, SerialModel):
    """A table with a scan such as `cumsum`, which carries state from block to block."""

    def run(self, streams: Streams, ahead: Ahead) -> Iterator[Block]:
        states: States = {}
        for evaluator in ahead(partial(self._begun, streams)):
            evaluator.states = states
            yield evaluator.block()

    def _begun(self, streams: Streams, index: int) -> Evaluator:
        """A block with the columns that need no earlier block already made."""
        evaluator = self.evaluator(streams, index)
        evaluator.make([name for name in self.plan.order if name not in self.plan.serial])
        return evaluator
