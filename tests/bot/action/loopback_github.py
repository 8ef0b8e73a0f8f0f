"""A GitHub Enterprise Server on 127.0.0.1: the REST API, git over HTTP, and a storage host for downloads."""

import base64
import io
import itertools
import json
import os
import subprocess
import threading
import traceback
import zipfile
from dataclasses import dataclass, field
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qsl, unquote, urlencode, urlsplit

import github_spec

TOKEN = "ghs_loopback0123456789abcdefghijklmnopqr"
REPOSITORY = {"id": 1, "name": "project", "full_name": "acme/project", "owner": {"login": "acme"}}
FORK = {"id": 2, "name": "project", "full_name": "stranger/project", "owner": {"login": "stranger"}}
BOT = "github-actions[bot]"
FORBIDDEN = {"message": "Resource not accessible by integration"}
NOT_FOUND = {"message": "Not Found"}


@dataclass
class Fault:
    operation: str
    status: int
    message: str = "Server Error"
    headers: dict = field(default_factory=lambda: {"Retry-After": "0"})
    times: int = 1
    after_acting: bool = False
    """The request takes effect although the reply says that it failed."""


class LoopbackGitHub:
    def __init__(self, origin):
        self.origin = origin
        self.pulls, self.comments, self.roles, self.downloads = {}, [], {}, {}
        self.artifacts, self.jobs, self.faults, self.calls = [], [], [], []
        self.login, self.personal_token, self.read_only = BOT, False, False
        self.before_posting = lambda: None
        self.violations = []
        self._ids = itertools.count(1001)
        self._servers = [_serve(self._answer), _serve(self._answer_download)]
        self.url, self._storage = (f"http://127.0.0.1:{server.server_port}" for server in self._servers)
        self.api = f"{self.url}/api/v3"
        self._repository_api = f"{self.api}/repos/acme/project"

    def close(self):
        for server in self._servers:
            server.shutdown()
            server.server_close()

    def add_pull(self, number, head, base, merge=None, source=REPOSITORY, author="contributor"):
        self.pulls[number] = {
            "number": number,
            "state": "open",
            "url": f"{self._repository_api}/pulls/{number}",
            "comments_url": f"{self._repository_api}/issues/{number}/comments",
            "user": {"login": author},
            "head": {"sha": head, "ref": "topic", "repo": source},
            "base": {"sha": base, "ref": "main", "repo": REPOSITORY},
            "merge_commit_sha": merge,
        }
        return self.pulls[number]

    def add_comment(self, number, body, author=BOT):
        key = next(self._ids)
        comment = {
            "id": key,
            "body": body,
            "user": author and {"login": author},
            "url": f"{self._repository_api}/issues/comments/{key}",
            "issue_url": f"{self._repository_api}/issues/{number}",
            "html_url": f"{self.url}/acme/project/issues/{number}#issuecomment-{key}",
        }
        self.comments.append(comment)
        return comment

    def add_artifact(self, name, content, expired=False):
        self.artifacts.append({"id": self._stored(content), "name": name, "expired": expired})

    def add_job(self, log, conclusion="failure"):
        self.jobs.append({"id": self._stored(log), "conclusion": conclusion, "status": "completed"})

    def bodies(self, number):
        return [comment["body"] for comment in self._comments_on(number)]

    def _stored(self, content):
        key = next(self._ids)
        self.downloads[key] = content
        return key

    def _comments_on(self, number):
        return [comment for comment in self.comments if comment["issue_url"].endswith(f"/{number}")]

    def _answer(self, verb, target, headers, content):
        try:
            url = urlsplit(target)
            if url.path.startswith("/api/v3/"):
                return self._answer_api(verb, url, headers, content)
            return self._answer_git(verb, url, headers, content)
        except Exception:
            self.violations.append(f"{verb} {target}\n{traceback.format_exc()[-1500:]}")
            return 400, {}, b"{}"

    def _answer_api(self, verb, url, headers, content):
        called, names = github_spec.operation(verb, url.path.removeprefix("/api/v3"))
        query, body = dict(parse_qsl(url.query)), json.loads(content) if content else None
        github_spec.check_request(called, query, body)
        assert (names.pop("owner", "acme"), names.pop("repo", "project")) == ("acme", "project")
        assert headers["X-GitHub-Api-Version"] == "2022-11-28"
        name = called["operationId"]
        self.calls.append(name)
        fault = next((each for each in self.faults if each.operation == name and each.times), None)
        if headers.get("Authorization") not in (f"token {TOKEN}", f"Bearer {TOKEN}"):
            status, facts, extra = 401, {"message": "Bad credentials"}, {}
        elif self.read_only and verb != "GET":
            status, facts, extra = 403, FORBIDDEN, {}
        elif not fault or fault.after_acting:
            status, facts, extra = self._act(name, [unquote(each) for each in names.values()], query, body)
        if fault:
            fault.times -= 1
            status, facts, extra = fault.status, {"message": fault.message}, fault.headers
        if isinstance(facts, list):
            facts, extra = self._page(facts, url.path, query)
        reply = github_spec.reply(called, status, facts)
        data = b"" if reply is None else json.dumps(reply).encode()
        return status, {"Content-Type": "application/json", **extra}, data

    def _page(self, items, path, query):
        size, page = min(int(query.get("per_page", 30)), 100), int(query.get("page", 1))
        following = f'<{self.url}{path}?{urlencode({**query, "page": page + 1})}>; rel="next"'
        return items[size * (page - 1) : size * page], {"Link": following} if size * page < len(items) else {}

    def _act(self, name, arguments, query, body):
        match name, *arguments:
            case ("users/get-authenticated",):
                user = {"login": self.login}
                return (200, user, {}) if self.personal_token else (403, FORBIDDEN, {})
            case "pulls/get", number if int(number) in self.pulls:
                return 200, self.pulls[int(number)], {}
            case ("pulls/list",):
                return 200, [pull for pull in self.pulls.values() if _is_wanted(pull, query)], {}
            case "git/get-commit", commit if listed := self.origin.try_git(
                "rev-list", "-1", "--parents", commit
            ):
                return 200, {"sha": commit, "parents": [{"sha": each} for each in listed.split()[1:]]}, {}
            case "repos/compare-commits-with-basehead", both if base := self.origin.try_git(
                "merge-base", *both.split("...")
            ):
                files = [{"filename": name} for name in self.origin.git("diff", "--name-only", both).split()]
                return 200, {"merge_base_commit": {"sha": base}, "files": files}, {}
            case "repos/get-content", path if text := self.origin.try_git("show", f"{query['ref']}:{path}"):
                content = base64.b64encode(text.encode()).decode()
                return 200, {"type": "file", "encoding": "base64", "content": content}, {}
            case "repos/get-collaborator-permission-level", login if role := self.roles.get(login):
                permission = {"triage": "read", "maintain": "write"}.get(role, role)
                return 200, {"permission": permission, "role_name": role}, {}
            case "actions/get-workflow-run", run:
                url = f"{self._repository_api}/actions/runs/{run}"
                return 200, {"url": url, "artifacts_url": f"{url}/artifacts", "jobs_url": f"{url}/jobs"}, {}
            case "actions/list-workflow-run-artifacts", _:
                return 200, {"total_count": len(self.artifacts), "artifacts": self.artifacts}, {}
            case "actions/list-jobs-for-workflow-run", _:
                return 200, {"total_count": len(self.jobs), "jobs": self.jobs}, {}
            case ("actions/download-artifact", key, "zip") | (
                "actions/download-job-logs-for-workflow-run",
                key,
            ):
                if self.downloads[int(key)] is None:
                    return 410, {"message": "Gone"}, {}
                return 302, None, {"Location": f"{self._storage}/{key}?signature=signed"}
            case "issues/list-comments", number:
                return 200, self._comments_on(number), {}
            case ("issues/create-comment" | "issues/update-comment", _) if len(body["body"]) > 65_536:
                return 422, {"message": "Body is too long (maximum is 65536 characters)"}, {}
            case "issues/create-comment", number:
                self.before_posting()
                return 201, self.add_comment(number, body["body"], self.login), {}
            case "issues/update-comment", key if comment := self._comment(key):
                comment.update(body)
                return 200, comment, {}
            case "issues/delete-comment", key if comment := self._comment(key):
                self.comments.remove(comment)
                return 204, None, {}
        return 404, NOT_FOUND, {}

    def _comment(self, key):
        return next((comment for comment in self.comments if comment["id"] == int(key)), None)

    def _answer_download(self, verb, target, headers, content):
        if "Authorization" in headers:
            self.violations.append("The token was sent to the storage host.")
            return 403, {}, b""
        return 200, {}, self.downloads[int(urlsplit(target).path[1:])]

    def _answer_git(self, verb, url, headers, content):
        credentials = base64.b64encode(f"x-access-token:{TOKEN}".encode()).decode()
        if headers.get_all("Authorization") != [f"basic {credentials}"]:
            return 403, {}, b""
        self.calls.append("git")
        request = {
            "PATH": os.environ["PATH"],
            "GIT_PROJECT_ROOT": str(self.origin.path),
            "GIT_HTTP_EXPORT_ALL": "1",
            "GIT_PROTOCOL": headers.get("Git-Protocol", ""),
            "HTTP_CONTENT_ENCODING": headers.get("Content-Encoding", ""),
            "CONTENT_TYPE": headers.get("Content-Type", ""),
            "PATH_INFO": "/.git" + url.path.removeprefix("/acme/project"),
            "QUERY_STRING": url.query,
            "REQUEST_METHOD": verb,
        }
        answer = subprocess.run(["git", "http-backend"], input=content, env=request, capture_output=True)
        head, _, data = answer.stdout.partition(b"\r\n\r\n")
        return 200, dict(line.split(": ", 1) for line in head.decode().split("\r\n")), data


def zipped(files, compression=zipfile.ZIP_DEFLATED):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", compression) as target:
        for name, content in files.items():
            target.writestr(name, content)
    return buffer.getvalue()


def _is_wanted(pull, query):
    head = pull["head"]
    return (pull["state"], f"{head['repo']['owner']['login']}:{head['ref']}") == (
        query["state"],
        query["head"],
    )


def _serve(answer):
    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            content = self.rfile.read(int(self.headers.get("Content-Length", 0)))
            status, headers, data = answer(self.command, self.path, self.headers, content)
            self.send_response(status)
            for name, value in {**headers, "Content-Length": len(data)}.items():
                self.send_header(name, value)
            self.end_headers()
            self.wfile.write(data)

        do_POST = do_PATCH = do_DELETE = do_GET

        def log_message(self, *arguments):
            pass

    server = ThreadingHTTPServer(("127.0.0.1", 0), Handler)
    threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
    return server
