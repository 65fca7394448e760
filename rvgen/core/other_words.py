"""Words that people try first, and what rvgen calls the same thing. They only shape suggestions."""

_OTHER_WORDS = {
    "randint": "int integer ints randrange",
    "uniform": "float real rand random runif number",
    "normal": "rnorm randn bell",
    "bernoulli": "bool boolean binary",
    "coin": "flip coinflip toss",
    "dice": "roll",
    "categorical": "category enum oneof",
    "empirical": "bootstrap resample",
    "timestamp": "time",
    "pattern": "string regex password",
    "row": "seq sequence serial id index counter autoincrement",
    "decimal": "money price amount",
    "street_address": "address",
    "paragraph": "lorem",
    "mean_of": "mean average avg",
    "median_of": "median",
    "sd_of": "sd std stdev",
    "arma": "ar ar1 ar2 ma ma1 arima",
    "brownian": "wiener bm",
    "walk": "randomwalk random-walk rw",
    "markov": "chain dtmc",
    "queue": "mm1 mmc mg1",
    "hist": "histogram",
    "summary": "stats describe",
    "sample": "gen generate draw",
    "shuffle": "shuf",
    "list": "ls search laws",
}
MEANT = {word: name for name, words in _OTHER_WORDS.items() for word in words.split()}
# The same for options, where the command has the one that is meant.
MEANT_OPTIONS = {
    **dict.fromkeys(("--rate", "--per-second", "--interval", "--delay"), "--pace"),
    **dict.fromkeys(("--field", "--key"), "--column"),
    **dict.fromkeys(("--group", "--group-by", "--groupby"), "--by"),
    **dict.fromkeys(("--quantile", "--quantiles"), "--percentiles"),
    "--cdf": "--at",
}
