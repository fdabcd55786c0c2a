"""A strategy that needs results: the Re at which the pipe's α meets a target, by secants in logarithms."""

import math

TARGET = 30.0


def propose(plan):
    tried = []
    for _ in range(6):
        Re = _next(*tried[-2:]) if tried else 20_000
        result = plan.result(plan.add({"Re": Re}))
        if result is None or result.status != "converged":
            return
        tried.append((Re, result.zones[0].alpha_W_m2K))
        if math.isclose(tried[-1][1], TARGET, rel_tol=0.01):
            return


def _next(first, second=None):
    (Re, alpha), (earlier_Re, earlier_alpha) = second or first, first
    exponent = math.log(alpha / earlier_alpha) / math.log(Re / earlier_Re) if second else 1
    return round(Re * (TARGET / alpha) ** (1 / exponent), -1)
