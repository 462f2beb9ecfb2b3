"""The row of `faults` for one fit."""

from __future__ import annotations

from typing import Any

import numpy as np

from ...inversion.faults.contact import ContactFit
from ...inversion.faults.joint import FaultFit, JointFaultFit
from ...layers.faults import FAULTS
from ...sampling.profile import Profile
from ..shared.rows import Rows, line_values
from ..shared.verdict import Verdict, doubt, placed, remark
from .location import FaultPlace


def fault_row(
    profile: Profile, method: str, fit: FaultFit, place: FaultPlace, verdict: Verdict
) -> Rows:
    fault, behind = fit.fault, (place.ahead + 180) % 360
    values: dict[str, Any] = {
        "dist_m": place.distance_at(fault, 0.0),
        "upper_m": fault.upper,
        "lower_m": fault.lower,
        "throw_m": fault.throw,
        "k_mgal": fault.amplitude,
        "dip_deg": fault.dip,
        "dip_dir": behind if fault.lean < 0 else place.ahead % 360,
        "fault_type": "normal" if fault.is_normal else "reverse",
        "strike_deg": None if place.turn is None else (place.ahead + 90) % 180,
        "down_dir": behind if fault.side > 0 else place.ahead % 360,
        "upthrown": "end" if fault.side > 0 else "start",
        "upper_at": place.edge,
        "lower_at": place.distance_at(fault, fault.lower),
        "reg_order": fit.regional_order if fit.regional_order >= 0 else None,
        "rmse_mgal": fit.rmse,
    }
    if isinstance(fit, JointFaultFit):
        values.update(_as_resolved(fit, place))
    elif isinstance(fit, ContactFit):
        values.update(_of_contact(fit, place))
    distance = float(np.clip(values["dist_m"], profile.distance[0], profile.distance[-1]))
    if distance != values["dist_m"]:
        verdict += doubt(
            "The fault would reach the surface beyond the end of the line, where the point is "
            "drawn.",
            "Extend the line.",
        )
    if not profile.has_positions:
        verdict += remark("The table has no bearing: directions are for a line that runs east.")
    point, on_ground = placed(profile, profile.route.locate(distance), fault.upper)
    values["upper_elev"] = point[0, 2]
    if values["lower_m"] is not None:
        values["lower_elev"] = point[0, 2] - fault.throw
    values["reasons"] = (verdict + on_ground).reasons
    return Rows(
        FAULTS,
        {**line_values(profile), "method": method, **(verdict + on_ground).values(), **values},
        point,
    )


def _as_resolved(fit: JointFaultFit, place: FaultPlace) -> dict[str, Any]:
    """The intervals, and NULL for whatever has none."""
    values: dict[str, Any] = dict(zip(("upper_lo", "upper_hi"), fit.upper_interval))
    if fit.lower_interval is None:
        values.update(lower_m=None, throw_m=None, lower_at=None)
    else:
        values["lower_lo"], values["lower_hi"] = fit.lower_interval
    if fit.amplitude_interval is None:
        values.update(throw_m=None, k_mgal=None)
    return {**values, **_of_dip(fit.angle_interval, place)}


def _of_contact(fit: ContactFit, place: FaultPlace) -> dict[str, Any]:
    values: dict[str, Any] = {"contrast": fit.contrast, **_of_dip(fit.angle_interval, place)}
    for name in ("upper", "lower", "throw"):
        values[f"{name}_lo"], values[f"{name}_hi"] = getattr(fit, f"{name}_interval")
    return values


def _of_dip(angles: tuple[float, float] | None, place: FaultPlace) -> dict[str, Any]:
    if angles is None:
        return {"dist_m": place.edge, "dip_deg": None, "dip_dir": None, "fault_type": None}
    low, high = angles
    values: dict[str, Any] = {"dip_lo": min(low, 180 - high), "dip_hi": min(high, 180 - low, 90.0)}
    if low <= 90 <= high:
        values.update(dip_dir=None, fault_type=None)
    return values
