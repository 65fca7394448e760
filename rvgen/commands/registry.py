"""Every command: its words, and its line in the help. Each loads when it is used.

`rvgen mvn-mix` is the function `mvn_mix` in `mvn_mix.py`, and a process is one in its panel's
file in `processes/`.
"""

from collections.abc import Callable
from functools import cache
from importlib import import_module
from typing import Any, cast

PANELS = {
    "Draw": {
        "sample": "Draw from a distribution or an expression",
        "table": "Make a table of named columns",
        "spec": "Write a spec for table, from a schema or from data",
        "process": "Simulate a stochastic process",
        "pick": "Pick random lines of a file",
        "shuffle": "Put lines in random order",
    },
    "Vectors": {
        "mvn": "Multivariate normal vectors",
        "mvt": "Multivariate t vectors",
        "mvn-mix": "A mixture of multivariate normals",
        "wishart": "Wishart and inverse Wishart matrices",
        "sphere": "Points on a sphere or in a ball",
        "dirichlet": "Shares that sum to 1",
        "multinomial": "Counts of trials by category",
    },
    "Chains": {
        "process markov": "A Markov chain in steps",
        "process ctmc": "A Markov chain in continuous time",
    },
    "Arrivals and queues": {
        "process poisson": "Poisson arrivals at any rate",
        "process renewal": "Arrivals with gaps of any distribution",
        "process queue": "A first-come, first-served queue",
    },
    "Time series": {
        "process arma": "An ARMA or ARIMA series",
        "process ear": "An exponential autoregression",
        "process arp": "An autoregression with a Pareto marginal",
        "process arta": "An autoregression with any marginal",
    },
    "Paths": {
        "process brownian": "Brownian motion, or a bridge",
        "process gbm": "Geometric Brownian motion",
        "process ou": "The Ornstein-Uhlenbeck process",
        "process walk": "A random walk with steps of any distribution",
    },
    "Look at data": {
        "hist": "Draw a histogram in the terminal",
        "scatter": "Plot columns against each other or over time",
        "summary": "Moments, quantiles and correlations",
        "compare files": "Two runs, and how they differ: compare BEFORE AFTER",
        "check": "Test whether data follows a distribution",
        "fit": "Find the distribution or the process that data follows",
    },
    "Uniforms": {
        "lcg": "Run or analyse a linear congruential generator",
        "bits": "An engine's raw words, for outside batteries",
        "engine-test": "Test an engine or a file of uniforms",
    },
    "Learn": {
        "list": "List the distributions and their methods",
        "info": "Describe a distribution: parameters, moments, methods",
        "compare": "Time and test every method of a distribution",
        "compare mvn": "Time the three decompositions",
        "completions": "Print a shell's completion script",
    },
}
COMMANDS = {words: summary for panel in PANELS.values() for words, summary in panel.items()}
# `process` only gathers the commands below it.
RUNNABLE = [words for words in COMMANDS if words != "process"]
_PROCESS_FILES = {
    "Chains": "processes.chains",
    "Arrivals and queues": "processes.arrivals",
    "Time series": "processes.series",
    "Paths": "processes.motions",
}


@cache
def work_of(words: str) -> Callable[..., Any]:
    """The function that declares and does a command."""
    name = words.removeprefix("process ").replace(" ", "_").replace("-", "_")
    name = "list_laws" if name == "list" else name
    module = next((file for panel, file in _PROCESS_FILES.items() if words in PANELS[panel]), name)
    return cast(Callable[..., Any], getattr(import_module(f"rvgen.commands.{module}"), name))


def command_named(name: str) -> str | None:
    """The words of the command or the process with this name, if there is one."""
    return next((words for words in (name, f"process {name}") if words in COMMANDS), None)


def subcommands(words: str) -> dict[str, str]:
    """The summaries of the commands one word below `words`, by that word."""
    split = ((name.rpartition(" "), summary) for name, summary in COMMANDS.items())
    return {last: summary for (parent, _, last), summary in split if parent == words}
