"""Stochastic processes. Each peer writes the same columns as rvgen, or fewer."""

from benchmarks.case import MANY_REPEATS, Case, Peer, numpy, python, r

LFILTER = """
from scipy.signal import lfilter
x = lfilter([1, 0.3], [1, -0.7], rng.standard_normal(30_000_000))
out.write(np.column_stack([np.arange(1.0, len(x) + 1), x]))
"""

ARIMA_SIM = "writeBin(as.vector(arima.sim(list(ar = 0.7, ma = 0.3), 3e7)), out)"

SIMPY = """
import array, random, sys, simpy
random.seed(1)
env, rows = simpy.Environment(), array.array("d")
server = simpy.Resource(env, 1)

def customer(number):
    arrival, service = env.now, random.expovariate(1.0)
    with server.request() as turn:
        yield turn
        start = env.now
        yield env.timeout(service)
    rows.extend((number, arrival, service, start, start - arrival, env.now))

def arrivals():
    for number in range(1, 1_000_001):
        yield env.timeout(random.expovariate(0.8))
        env.process(customer(number))

env.process(arrivals())
env.run()
sys.stdout.buffer.write(rows)
"""

QUEUE = "rvgen process queue --service 'exp(rate=1)' -n 2e7 --seed 1 -f bin"

CHANCES = [
    [0.5, 0.2, 0.1, 0.1, 0.1],
    [0.1, 0.6, 0.1, 0.1, 0.1],
    [0.2, 0.1, 0.4, 0.2, 0.1],
    [0.1, 0.1, 0.2, 0.5, 0.1],
    [0.3, 0.1, 0.1, 0.1, 0.4],
]
MATRIX = ";".join(",".join(map(str, row)) for row in CHANCES)


def chain_loop(next_state: str) -> str:
    return python(f"""
import array, bisect, itertools, random, sys
random.seed(1)
sums = [list(itertools.accumulate(row)) for row in {CHANCES}]
def main():
    rows, states, state = array.array("q"), range(5), 0
    for step in range(10_000_000):
        rows.append(step)
        rows.append(state + 1)
        state = {next_state}
    sys.stdout.buffer.write(rows)
main()
""")


SHORT_PATHS = """
x = np.zeros((100_000, 100))
x[:, 1:] = rng.standard_normal((100_000, 99)).cumsum(axis=1)
path, t = np.indices(x.shape)
out.write(np.stack([path + 1, t, x], axis=-1))
"""

CASES = [
    Case(
        "ARMA(1,1), 3e7 steps as binary",
        "rvgen process arma --ar 0.7 --ma 0.3 -n 3e7 --seed 1 -f bin",
        (Peer("scipy.signal.lfilter", numpy(LFILTER), 1), Peer("R arima.sim", r(ARIMA_SIM), 3)),
    ),
    Case(
        "M/M/1, 1e6 customers as binary",
        "rvgen process queue --arrival 'exp(rate=0.8)' --service 'exp(rate=1)' "
        "-n 1e6 --seed 1 -f bin",
        (Peer("SimPy", python(SIMPY), 20),),
    ),
    Case(
        "M/M/3, 2e7 customers as binary",
        f"{QUEUE} --arrival 'exp(rate=2.4)' --servers 3",
        (Peer("rvgen's M/M/1", f"{QUEUE} --arrival 'exp(rate=0.8)'", 0.8),),
        repeats=MANY_REPEATS,
    ),
    Case(
        "A 5-state chain, 1e7 steps as binary",
        f"rvgen process markov --matrix '{MATRIX}' -n 1e7 --seed 1 -f bin",
        (
            Peer(
                "Python loop, random.choices",
                chain_loop("random.choices(states, cum_weights=sums[state])[0]"),
                5,
            ),
            Peer(
                "Python loop, bisect", chain_loop("bisect.bisect(sums[state], random.random())"), 5
            ),
        ),
    ),
    Case(
        "1e5 Brownian paths of 100 rows as binary",
        "rvgen process brownian --paths 1e5 -n 100 --seed 1 -f bin",
        (Peer("NumPy", numpy(SHORT_PATHS)),),
    ),
]
