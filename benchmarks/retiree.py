"""The retiree's problem: solve, simulate, and how both scale."""

import tempfile

import lifecycle
from benchmarks.measuring import in_new_process, one_thread, report, seconds


def main() -> None:
    """Print the rows."""
    solve = seconds(lifecycle.solve)
    policy = lifecycle.solve()
    with one_thread():
        alone = seconds(lifecycle.solve)
    report("Full solve, with its Euler check", f"{solve:.2f} s; {alone / solve:.2f} x one thread")
    base, tenfold = (seconds(lambda n=n: lifecycle.simulate(policy, n)) for n in (10**5, 10**6))
    report("100,000 lives", f"{base:.2f} s; ten times the lives take {tenfold / base:.1f} x")
    code = "import lifecycle; lifecycle.simulate(lifecycle.solve(), {})"
    base, tenfold = (in_new_process(code.format(lives))[1] for lives in (10**5, 10**6))
    report("Peak memory of both", f"{base:.0f} MB; ten times the lives take {tenfold / base:.2f} x")
    with tempfile.TemporaryDirectory() as folder:
        code = f"import lifecycle; lifecycle.run(out={folder!r})"
        for label in ("First `run`, with compilation", "Warm `run`, with its report"):
            wall, peak = in_new_process(code, NUMBA_CACHE_DIR=f"{folder}/kernels")
            report(label, f"{wall:.1f} s, {peak:.0f} MB")
