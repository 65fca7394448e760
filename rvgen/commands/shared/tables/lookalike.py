"""`spec` of data, and `table --like`: a table's look-alike, and how like the table it is."""

import os
from collections.abc import Callable

import numpy as np

from rvgen.commands.shared.tables.look_choices import Choices
from rvgen.core import Block, Log, UsageError
from rvgen.files.readers import InputFile, Need, ReadOptions
from rvgen.files.readers.data_files import Data, open_data
from rvgen.files.streaming.row_spans import plan_span
from rvgen.files.streaming.runner import Runner
from rvgen.infer.lookalike.likeness import Likeness, compare
from rvgen.infer.lookalike.observed import observe
from rvgen.infer.lookalike.spec import Imitation
from rvgen.infer.lookalike.spellings import spelled
from rvgen.language import MAX_LENGTH, DrawMode
from rvgen.reports import Screen, columns
from rvgen.tables import ColumnText, Definition
from rvgen.tables.model import planned, table_model
from rvgen.variates.engines.native import NativeEngine

# The likeness is that of a trial copy with this seed, so that it is the same in every run.
TRIAL_SEED = 1
LEAST_ROWS = 10
_TYPED = (b"PAR1", b"ARROW1", b"\xff\xff\xff\xff", b"\x93NUMPY")


class LookAlike:
    """`text` is the spec, and `definition` the same table. A `typed` source tells floats apart."""

    def __init__(
        self, data: Data, name: str, warn: Callable[[str], None], typed: bool, choices: Choices
    ) -> None:
        blocks = [block for block in data.blocks if len(block)]
        if (rows := sum(map(len, blocks))) < LEAST_ROWS:
            raise UsageError(
                f"{name} has {rows or 'no'} rows to imitate; a look-alike needs {LEAST_ROWS}, "
                "or else it would all but repeat them"
            )
        with np.errstate(all="ignore"):
            table = observe(data.columns, blocks, warn, typed, data.paths)
            keep, mask = choices.checked([column.name for column in table])
            self._model = model = Imitation(table, os.path.basename(name), keep, mask)
        if model.too_rare:
            rare = f"too few rows or people hold the labels of {', '.join(model.too_rare)}"
            warn(f"{rare}, so those are made up; --keep COLUMN lists the real ones")
        if model.left_out:
            odd = "fields whose keys are rare, or that are objects in some rows only"
            warn(f"{odd}, are left out: {', '.join(model.left_out[:10])}")
        for column in keep & model.expressions.keys():
            if len(model.expressions[column]) > MAX_LENGTH:
                raise UsageError(
                    f"column {column} has too many values for --keep to list; draw them from the "
                    "file itself, with empirical or ref"
                )
        self.text = model.toml()
        fields = {column.name: model.expressions[column.name] for column in model.sample}

        def defined(shown: dict[str, str]) -> Definition:
            every = shown | fields | model.hidden
            texts = {name: ColumnText(x, hidden=name not in shown) for name, x in every.items()}
            return Definition(texts, rows=model.rows)

        self.definition, self._flat = defined(model.shown), defined(fields)

    def likeness(self) -> list[Likeness]:
        """Of a trial copy. A sorted column needs all its rows, so a long one is thinned."""
        original, engine, log = self._model.sample, NativeEngine(), Log()
        wanted = len(original[0].values)
        rows = self._model.rows if self._model.sorted else wanted
        model = table_model(planned(self._flat, DrawMode(engine.supply)), rows)
        runner = Runner(model, engine.open(TRIAL_SEED, log), plan_span(model, rows, 0))
        step = slice(None, None, rows // wanted)
        blocks = [
            Block([c[step].copy() for c in b.columns], {i: m[step] for i, m in b.missing.items()})
            for b in runner.blocks()
        ]
        copy = observe(model.columns, blocks, log.warn, typed=True)
        original = list(original)
        for place, column in enumerate(original):
            pair = column.name in self._model.spellings and (spelled(column), spelled(copy[place]))
            if pair and pair[0] and pair[1]:
                original[place], copy[place] = pair[0].parts[0], pair[1].parts[0]
        return compare(original, copy, self._model.unlike)

    def likeness_text(self, screen: Screen) -> str:
        lines = [["column", "type", "likeness", "empty", "copy", "relation", "copy", "to"]]
        for each in self.likeness():
            score = each.note if each.score is None else f"{each.score:.2f}"
            empty = [f"{share:.1%}" if any(each.empty) else "" for share in each.empty]
            strength = [f"{value:.2f}" if each.partner else "" for value in each.strength]
            lines.append([each.name, each.kind, score, *empty, *strength, each.partner])
        return "\n".join(columns(screen, lines, right=range(2, 7)))


def look_alike(source: InputFile | Data, options: ReadOptions, choices: Choices) -> LookAlike:
    """Of a file, or of data in memory."""
    if not isinstance(source, InputFile):
        return LookAlike(source, "the data", options.warn, True, choices)
    data = open_data([source], options, Need(whole=True))
    return LookAlike(data, source.name, options.warn, source.start.startswith(_TYPED), choices)
