"""What a staggered run warns of, and when. None of these numbers changes a result."""

LOWEST_MACH = 1e-6
#: An end feeds a flood if it brings this share of the mass, once its density has grown so much.
FED_SHARE, RISEN = 0.01, 1.1
#: A clump is under 2 cells wide once Δx² (W∗ρ)″ passes this share of c², and the densities two
#: cells to either side sum to less than this share of its own.
UNRESOLVED_CLUMP, CLUMP_FLANKS = 0.5, 0.85

#: By the field of Progress that has the time at which it first happened.
DOUBTS = {
    "flux_short_at": (
        "boundary: from t = {t:.6g} an end is asked for more than the flow can deliver, so it "
        "gives what it can, at the speed of sound. The history has the mass that really left"
    ),
    "sink_short_at": (
        "source: from t = {t:.6g} a sink asks for more than a cell holds, so it takes what there "
        "is. The history has the mass that really left"
    ),
    "density_unused_at": (
        "boundary: at t = {t:.6g} an end gives both a flux and a depth or density, but that is no "
        "supercritical inflow, so only the flux is imposed"
    ),
    "too_slow_at": (
        "at t = {t:.6g} the flow is a million times slower than sound, so round-off in the density "
        "spoils its pressure. A softer gas, at a Mach number of 1e-5, has the same flow"
    ),
    "collapsed_at": (
        "interaction: by t = {t:.6g} the gas has collapsed into a clump that the mesh cannot "
        "resolve, so its height and width are wrong. Use more cells; if this stays, it blows up"
    ),
}
UPSET_REST = (
    "boundary: `extrapolate` lets gravity act across the end, so this state of rest on a slope "
    "will not last: more pours in, without limit. `fixed` is open and keeps it at rest"
)
FED_FLOOD = (
    "boundary: by t = {t:.6g} an `extrapolate` end feeds the flow. The ground rises towards it, so "
    "the more there is inside, the more pours in, without limit. `outflow` only lets out"
)
UNSOLVED = (
    "at t = {t:.6g} a linear solve did not converge, so the step was taken again, shorter. "
    "The mass is still conserved"
)
SHORTENED = (
    "some steps were made shorter than dt = {dt:g}, "
    "because the flow would have crossed more than a cell"
)
