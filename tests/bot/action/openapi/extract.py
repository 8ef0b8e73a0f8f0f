"""Cut GitHub's OpenAPI description down to what whyred uses.

npm install @octokit/openapi
python extract.py node_modules/@octokit/openapi/generated/api.github.com.json
"""

import json
import re
import sys
from pathlib import Path

REPOSITORY = "/repos/{owner}/{repo}"
OPERATIONS = {
    "/user": ["get"],
    f"{REPOSITORY}/actions/artifacts/{{artifact_id}}/{{archive_format}}": ["get"],
    f"{REPOSITORY}/actions/jobs/{{job_id}}/logs": ["get"],
    f"{REPOSITORY}/actions/runs/{{run_id}}": ["get"],
    f"{REPOSITORY}/actions/runs/{{run_id}}/artifacts": ["get"],
    f"{REPOSITORY}/actions/runs/{{run_id}}/jobs": ["get"],
    f"{REPOSITORY}/collaborators/{{username}}/permission": ["get"],
    f"{REPOSITORY}/compare/{{basehead}}": ["get"],
    f"{REPOSITORY}/contents/{{path}}": ["get"],
    f"{REPOSITORY}/git/commits/{{commit_sha}}": ["get"],
    f"{REPOSITORY}/issues/comments/{{comment_id}}": ["patch", "delete"],
    f"{REPOSITORY}/issues/{{issue_number}}/comments": ["get", "post"],
    f"{REPOSITORY}/pulls": ["get"],
    f"{REPOSITORY}/pulls/{{pull_number}}": ["get"],
}
EVENTS = [
    "issue-comment-created",
    "issues-labeled",
    "merge-group-checks-requested",
    "pull-request-synchronize",
    "push",
    "workflow-run-completed",
]
PROSE = {"description", "example", "examples", "externalDocs", "summary", "tags", "title", "format"}


def bare(node, names=False):
    """Without prose, and with OpenAPI 3.0's `nullable` put in JSON Schema's terms."""
    if isinstance(node, list):
        return [bare(item) for item in node]
    if not isinstance(node, dict):
        return node
    kept = {
        key: bare(value, names=not names and key == "properties")
        for key, value in node.items()
        if names or not (key in PROSE or key.startswith("x-"))
    }
    if not names and kept.pop("nullable", False):
        return {"anyOf": [{"type": "null"}, kept]}
    return kept


def extract(whole):
    paths = {
        path: {verb: bare(whole["paths"][path][verb]) for verb in verbs} for path, verbs in OPERATIONS.items()
    }
    wanted = [("schemas", f"webhook-{event}") for event in EVENTS] + [("schemas", "basic-error")]
    wanted += references(paths)
    components = {}
    while wanted:
        kind, name = wanted.pop()
        if name not in components.setdefault(kind, {}):
            components[kind][name] = bare(whole["components"][kind][name])
            wanted += references(components[kind][name])
    return {"paths": paths, "components": components}


def references(node):
    return re.findall(r'"#/components/(\w+)/([^"]+)"', json.dumps(node))


if __name__ == "__main__":
    description = extract(json.loads(Path(sys.argv[1]).read_bytes()))
    text = json.dumps(description, separators=(",", ":"), sort_keys=True)
    Path(__file__).with_name("github.json").write_text(text + "\n")
