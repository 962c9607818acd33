"""How fast it turns: the standard cases beside the peers, random craft, and the gentle setting."""

from attitude_suite import peers
from attitude_suite.bench import Bench, case_name, figures, geometric_mean, shown
from attitude_suite.cases import CRAFT, OBLIQUE_45, PITCH_10, ROLL_90, random_case, true_floor_time
from attitude_suite.peers import PEERS, Figures
from attitude_suite.trial import Trial

RANDOM_CRAFT = 200
# A gentle turn may coast as slowly as this, so its run is that much longer.
SLOWEST_GENTLE_DEG_S = 0.5
# The gentle setting that is held against MechJeb.
FRUGAL = 0.25
# Ours must be first to 1° in this share of the cases.
FIRST_SHARE = 23 / 25


def compared(bench: Bench) -> dict[str, list[Figures]]:
    """Ours and each peer's figures, in the order of the bench's cases."""
    table = {"ours": list(map(figures, bench.cases, bench.standard_runs()))}
    for peer in PEERS:
        table[peer] = [peers.measured()[peer, craft.name, slew.name] for craft, slew in bench.cases]
    return table


def standard(bench: Bench) -> None:
    """The standard cases: ours with one tick of delay, the peers with none"""
    table = compared(bench)
    _print_cases(bench, table)
    _print_summary(table)
    ours, count = table["ours"], len(bench.cases)
    to_1deg = geometric_mean(row.ratio_1deg for row in ours)
    bench.judge(f"{count} cases: to 1°, over the floor", to_1deg, "<=", 1.20)
    to_01deg = geometric_mean(row.ratio_01deg for row in ours)
    bench.judge(f"{count} cases: to 0.1°, over the floor", to_01deg, "<=", 1.30)
    fair = geometric_mean(
        row.settle_1deg / true_floor_time(*case, 1)
        for case, row in zip(bench.cases, ours, strict=True)
    )
    bench.judge(f"{count} cases: to 1°, over the floor with delay and lag", fair, "<=", 1.05)
    overshoots = (row.overshoot_deg for row in ours)
    bench.judge_worst(f"{count} cases: overshoot, °", bench.cases, overshoots, 1)
    beaten = [
        case_name(case)
        for case, mine, *others in zip(bench.cases, *table.values(), strict=True)
        if mine.settle_1deg >= min(other.settle_1deg for other in others) - 1e-6
    ]
    what = f"{count} cases: faster to 1° than every peer"
    note = f"not in {', '.join(beaten)}" if beaten else ""
    bench.judge(what, count - len(beaten), ">=", round(count * FIRST_SHARE), note)


def _print_cases(bench: Bench, table: dict[str, list[Figures]]) -> None:
    names = "".join(f"{name:>8}" for name in ("floor", *table))
    print(f"  {'':<24}{'seconds to 1°':^40} |{'seconds to 0.1°':^40} |{'ours':^18}")
    print(f"  {'':<24}{names} |{names} | overshoot  effort")
    for case, *row in zip(bench.cases, *table.values(), strict=True):
        ours = row[0]
        coarse = "".join(map(shown, (ours.floor_1deg, *(each.settle_1deg for each in row))))
        fine = "".join(map(shown, (ours.floor_01deg, *(each.settle_01deg for each in row))))
        print(
            f"  {case_name(case):<24}{coarse} |{fine} |{ours.overshoot_deg:9.2f}°{ours.effort:8.2f}"
        )


def _print_summary(table: dict[str, list[Figures]]) -> None:
    print(f"\n  {'over the floor':<24}   to 1°   worst to 0.1°   worst  overshoot  effort")
    for name, rows in table.items():
        coarse, fine = [row.ratio_1deg for row in rows], [row.ratio_01deg for row in rows]
        ratios = (geometric_mean(coarse), max(coarse), geometric_mean(fine), max(fine))
        overshoot = max(row.overshoot_deg for row in rows)
        effort = geometric_mean(row.effort for row in rows)
        print(f"  {name:<24}{''.join(map(shown, ratios))}{overshoot:10.2f}°{effort:8.2f}")
    print(
        "  kRPC's lopsided figures depend on its start. From roll 90° its 25-case mean to 1° is "
        f"{peers.KRPC_ROLLED_START}: compare with that.\n"
        "  It stops about 0.5° short by design; with that band narrowed it takes "
        f"{peers.KRPC_NARROW_BAND} to 0.1°.\n"
        "  Ours was developed on these cases; the peers were not. These craft do not bend.\n"
    )


def random_craft(bench: Bench) -> None:
    """Seeded random craft and slews, 0.002 to 30 rad/s²"""
    cases = [random_case(seed) for seed in range(10 if bench.quick else RANDOM_CRAFT)]
    runs = bench.fly(Trial.of(*case) for case in cases)
    what = f"{len(cases)} random craft"
    bench.judge_settled(what, cases, runs)
    ratios = [row.ratio_1deg for row in map(figures, cases, runs)]
    worst = f"worst: {case_name(cases[ratios.index(max(ratios))])}, {max(ratios):.2f}"
    bench.judge(f"{what}: to 1°, over the floor", geometric_mean(ratios), "<=", 1.35, worst)


def gentle(bench: Bench) -> None:
    """The gentle setting against the default, and a quarter of it against MechJeb"""
    slews = (OBLIQUE_45,) if bench.quick else (PITCH_10, OBLIQUE_45, ROLL_90)
    cases = [(craft, slew) for craft in CRAFT for slew in slews]
    usual = bench.fly(Trial.of(*case) for case in cases)
    runs = bench.fly(
        Trial.of(craft, slew, slew.degrees / SLOWEST_GENTLE_DEG_S, gentle=True)
        for craft, slew in cases
    )
    pairs = list(zip(runs, usual, strict=True))
    effort = geometric_mean(run.effort / base.effort for run, base in pairs)
    time = geometric_mean(run.settle_time(1) / base.settle_time(1) for run, base in pairs)
    bench.judge_settled("gentle", cases, runs)
    bench.judge(
        "gentle: effort over the default's", effort, "<", 0.5, f"{time:.1f}× the time to 1°"
    )
    runs = bench.fly(Trial.of(*case, gentle=FRUGAL) for case in bench.cases)
    ours = list(map(figures, bench.cases, runs))
    theirs = [peers.measured()["MechJeb", craft.name, slew.name] for craft, slew in bench.cases]
    for name, what in (("ratio_1deg", "to 1°, over the floor"), ("effort", "effort")):
        own, limit = (geometric_mean(getattr(row, name) for row in rows) for rows in (ours, theirs))
        bench.judge(
            f"gentle {FRUGAL:g}: {what}", own, "<", round(limit, 2), "the limit is MechJeb's"
        )
