"""Writes reports.json. Run it from the root of release 19adff8, and never from a later one."""

import json
import warnings
from pathlib import Path

from solutions import analyze, datasets


def records():
    jobs, lake, firms = (datasets.load(name) for name in ("duncan", "lake_huron", "longley"))
    jobs.loc[3, "income"] = None
    with warnings.catch_warnings(action="ignore"):
        reports = [
            analyze("prestige ~ income + type", jobs, labels="occupation", predict=jobs.head(2)),
            analyze("level ~ year", lake, cov_type="HC3"),
            analyze("TOTEMP ~ GNP + POP", firms, weights="YEAR", alpha=0.1),
        ]
    return [json.loads(report.to_json()) for report in reports]


if __name__ == "__main__":
    Path(__file__).with_name("reports.json").write_text(json.dumps(records()) + "\n")
