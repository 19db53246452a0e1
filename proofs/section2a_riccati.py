"""The Riccati equations of Sections I and II-A."""

from _chen_huang import A, Gamma, I, M, Pi, Q, Q_Gamma, rho, social

from lqmf_sym.claims import Identity, Tested
from lqmf_sym.testing import care_problems, properties

CLAIMS = [
    Identity(
        id="equation-3/standard-form",
        where="Equation (3)",
        statement="The discounted equation for Π is the standard equation (7) for A − (ρ/2)I.",
        hypotheses=["Π and R are symmetric", "here and below, M = BR⁻¹Bᵀ"],
        latex=r"\Pi A + A^T \Pi - \Pi M \Pi + Q - \rho \Pi = \Pi A_\rho + A_\rho^T \Pi - \Pi M \Pi + Q",
        left=Pi * A + A.T * Pi - Pi * M * Pi + Q - rho * Pi,
        right=social.agent_equation().residual(Pi),
    ),
    Identity(
        id="equation-5/Q_Gamma",
        where="Equation (5)",
        statement="Q less Q_Γ is congruent to Q.",
        latex=r"Q - Q_\Gamma = (I - \Gamma)^T Q (I - \Gamma)",
        left=Q - Q_Gamma,
        right=(I - Gamma).T * Q * (I - Gamma),
    ),
    Tested(
        id="equation-8/spectrum",
        where="Equation (8)",
        statement="The eigenvalues of a Hamiltonian matrix are symmetric about both axes.",
        strategy=care_problems(family="any"),
        holds=properties.spectrum_is_symmetric,
    ),
    Tested(
        id="proposition-1/existence",
        where="Proposition 1",
        statement="Equation (7) has a maximal symmetric solution, and it is stabilizing.",
        hypotheses=["the pair is stabilizable", "H_o has no eigenvalue on the axis", "Q_o may be indefinite"],
        strategy=care_problems(family="any"),
        holds=properties.maximal_solution_stabilizes,
    ),
]
