"""From data to a law or a process. `rvgen.infer.fitting.ranking.fit_laws` is the way in."""
