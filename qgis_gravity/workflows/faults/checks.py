"""What the data say about a fault, and what they leave open."""

from __future__ import annotations

import math

from ...inversion.faults.depth_dip import DepthDipFit
from ...inversion.faults.joint import FaultFit, JointFaultFit
from ...inversion.faults.slab import Fault, slab_amplitude
from ..shared.line_checks import DIFFERENT, MISLEADING, NOTICEABLE, WIDE_INTERVAL
from ..shared.verdict import TRY_CONTACT, Verdict, doubt, metres, remark
from .location import FaultPlace

_POOR_FIT = 0.04  # RMS misfit over the anomaly's range
_SHALLOWEST_DIP = 15.0
_DENSEST = 1.0  # g/cm3: the largest contrast that a faulted bed is likely to have


def ask_for_slab(density_contrast: float | None, thickness: float | None) -> str:
    """Advice to give whichever of the two is missing; empty if neither is."""
    given = {"the density contrast": density_contrast, "the thickness": thickness}
    missing = [name for name, value in given.items() if not value]
    return f"Give {' and '.join(missing)}." if missing else ""


def check_joint(fit: JointFaultFit, advice: str) -> Verdict:
    """What is resolved. What is not is NULL in the row. `advice` is from `ask_for_slab`."""
    verdict = Verdict()
    low, high = fit.upper_interval
    is_step = fit.lower_interval is None
    if high > WIDE_INTERVAL * low:
        verdict += doubt(
            f"The depth is poorly fixed: {metres(low)} to {metres(high)} below the readings.",
            TRY_CONTACT if is_step or not advice else advice,
        )
    if is_step:
        verdict += remark("The anomaly is a plain step, so the throw is not resolved.", TRY_CONTACT)
    elif fit.amplitude_interval is None:
        verdict += remark(
            "The throw is not resolved: a thicker slab with less throw fits as well.", advice
        )
    verdict += check_dip(fit.angle_interval)
    if fit.lower_interval and fit.fault.dip < _SHALLOWEST_DIP:
        verdict += doubt(
            "The two slab edges lie far apart for their depth, as two faults would.",
            "Shorten the line to one step.",
        )
    return verdict


def check_dip(angles: tuple[float, float] | None) -> Verdict:
    if angles is None:
        return remark("The data do not resolve the dip, so the point marks the upthrown edge.")
    if angles[0] <= 90 <= angles[1]:
        return remark("The fault may be vertical, so its type is not resolved.")
    return Verdict()


def check_misfit(fit: FaultFit, relief: float, most: float = _POOR_FIT) -> Verdict:
    if fit.rmse <= most * relief:
        return Verdict()
    return doubt(
        f"The misfit is {fit.rmse / relief:.0%} of the anomaly: the data are noisy, or there is "
        "more than one fault.",
        "Shorten the line to one step.",
    )


def check_slab(fault: Fault, density_contrast: float | None, thickness: float | None) -> Verdict:
    """Whether a slab with this K is thin: no thicker than it is deep, which is right within 2%."""
    verdict = Verdict()
    kind = "dense" if fault.amplitude > 0 else "light"
    if density_contrast and fault.amplitude * density_contrast < 0:
        verdict += doubt(
            "The level of the data has the opposite sign to the density contrast.",
            "Fit a regional.",
        )
    else:
        why = f"as the contrast is {density_contrast:+g}" if density_contrast else "by default"
        verdict += remark(
            f"The slab is taken to be {kind}, {why}, and that decides the fault's sense.",
            is_essential=True,
        )
    needed = thickness or abs(fault.amplitude / slab_amplitude(density_contrast or _DENSEST, 1.0))
    if needed > fault.upper and (density_contrast or thickness):
        verdict += doubt(
            f"A slab {metres(needed)} thick is not thin at a depth of {metres(fault.upper)}, "
            "so its top is much shallower.",
            TRY_CONTACT,
        )
    return verdict


def check_depth_dip(fit: DepthDipFit, joint: JointFaultFit, place: FaultPlace) -> Verdict:
    """The published method's result against the joint fit, and its assumption against the map."""
    verdict = Verdict()
    stretch = 1 / math.cos(math.radians(place.turn or 0.0))
    if stretch - 1 > NOTICEABLE:
        verdict += (doubt if stretch - 1 > MISLEADING else remark)(
            f"The map shows that the line crosses the strike {abs(place.turn or 0.0):.0f} degrees "
            f"from square, which makes this method about {stretch - 1:.0%} too deep.",
            "Use the joint method.",
        )
    ratio = fit.fault.upper / (joint.fault.upper * stretch)
    if max(ratio, 1 / ratio) > DIFFERENT:
        verdict += doubt(
            f"The methods disagree: this one puts the upthrown slab at {metres(fit.fault.upper)}, "
            f"and the joint fit at {metres(joint.fault.upper)}.",
            "Check the origin.",
        )
    if joint.lower_interval is None or joint.angle_interval is None:
        verdict += doubt(
            "The joint fit finds that these data do not fix the throw and the dip, whatever the "
            "curves give."
        )
    return verdict
