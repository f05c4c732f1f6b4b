from collections.abc import Iterator

from apwb import Model
from apwb_paper.mesh_sensitivity.settings import MeshSensitivity
from apwb_paper.runs import SUBJECT, Run
from apwb_paper.settings import Settings

MESHES = ("under-resolved", "resolved", "over-resolved")


def plan(settings: Settings) -> Iterator[Run]:
    own = settings.of(MeshSensitivity)
    ours, meshes = own.ours, dict(zip(MESHES, sorted(own.paper.meshes), strict=True))
    for regime, beta, t_end in (
        ("parabolic", 1, ours.parabolic_t_end),
        ("hyperbolic", ours.hyperbolic_beta, ours.hyperbolic_t_end),
    ):
        case = settings.case_keys() | own.case_keys() | {"beta": beta, "t_end": t_end}
        for mesh, cells in meshes.items():
            keys, labels = case | {"cells": cells}, {"regime": regime, "mesh": mesh}
            # The hyperbolic regime has long steps, which make its finest mesh cheap for ap-wb.
            costly = mesh == "over-resolved" and (beta == 1 or settings.scheme is not None)
            group = "finest" if costly else "all"
            yield Run(SUBJECT, keys, regime, labels, group, costly=costly)
            if mesh != "under-resolved":
                yield Run("non-ap", keys, regime, labels, group, costly=costly)
                continue
            if ours.non_ap_step:
                tau = Model(own.paper.epsilon, beta, ours.gamma).tau
                keys = keys | {"dt": ours.non_ap_step * tau}
            # Whether it blows up is the result.
            yield Run("non-ap", keys, f"{regime} non-ap", labels, may_fail=True)
        labels = {"regime": regime, "mesh": "reference"}
        yield Run("staggered", case | {"cells": meshes["resolved"]}, regime, labels)
