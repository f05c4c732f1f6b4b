"""What docs/plane.md quotes of the experiment `plane`."""

from apwb_paper.manual import number, percent, stored


def numbers() -> dict[str, object]:
    cloud, water = stored("evidence/plane_orders.csv"), stored("evidence/plane_water.csv")
    finest = cloud[cloud.cells == cloud.cells.max()]
    is_vortex = water.problem == "vortex"
    vortex, bowls = water[is_vortex], water[~is_vortex]
    coarse, *_, fine = stored("evidence/plane_staircase.csv").itertuples()
    return {
        "few_across": coarse.cells_across,
        "many_across": fine.cells_across,
        "shortfall_of_few": percent(coarse.shortfall),
        "shortfall_of_many": percent(fine.shortfall),
        "cloud_cells": int(finest.cells.max()),
        "least_epsilon": number(cloud.epsilon.min()),
        "least_order": number(finest[["order_rho", "order_q"]].min(axis=None), "down", 3),
        "cloud_steps": int(finest.steps.max()),
        "bowl_cells": int(bowls.cells.max()),
        "bowl_error": percent(bowls.error.max(), "up"),
        "vortex_cells": int(vortex.cells.max()),
        "vortex_error": percent(vortex.error.max(), "up"),
        "vortex_steps": f"{vortex.steps.min()} to {vortex.steps.max()}",
        "froudes": f"{vortex.froude.max():g} down to {vortex.froude.min():g}",
    }
