"""No made-up value reaches a service, until the user says that it is disposable."""

import json
import os
import socket
import uuid

import pytest
from purging import PURGE, SQL, assert_explained, assert_held_back, purging
from support import SHARE, SHARE_TESTS, STATES_ONLY

from whyred.bot import render
from whyred.bot.sandbox import SandboxSpec, open_sandbox
from whyred.engine import Options, explain

STORE = """
    import http.client, json, os

    def call(*command):
        connection = http.client.HTTPConnection("127.0.0.1", int(os.environ["STORE_PORT"]))
        connection.request("POST", "/", json.dumps(command))
        return json.loads(connection.getresponse().read())

    def add(key):
        call("SET", key, 1)

    def keys(prefix):
        return call("KEYS", prefix)

    def remove(key):
        call("DEL", key)
"""
AS_WRITTEN = set(map(json.dumps, (["SET", "test-a", 1], ["KEYS", "test-"], ["DEL", "test-a"])))
SERVICES = frozenset({"services"})


def test_a_store_gets_only_what_the_tests_send(project, store, without):
    report = purging(project, STORE).report(without=without)
    assert store.commands == AS_WRITTEN
    assert store.data == {"dev:a": 1, "dev:b": 2, "settings": 3}
    assert_held_back(report.failures[0], "services", f"127.0.0.1:{store.server_port}")
    comment = render.markdown(report, None)
    assert f"uses the service at `127.0.0.1:{store.server_port}`" in comment
    assert "`--allow services`" in comment


def test_a_server_of_its_own_does_not_open_the_way_to_others(project, store, without):
    storage = STORE + '\n    import socket\n    own = socket.create_server(("127.0.0.1", 0))\n'
    failure = purging(project, storage).failure(without=without)
    assert store.commands == AS_WRITTEN
    assert_held_back(failure, "services", f"127.0.0.1:{store.server_port}")


@pytest.mark.parametrize("start", ["/tmp/", "\0"], ids=["file", "abstract"])
def test_a_unix_socket_is_a_service_too(project, start, without):
    address = f"{start}{uuid.uuid4()}"
    connect = f"socket.socket(socket.AF_UNIX).connect({address!r})"
    project.write(
        shop=SHARE, test_shop="\n    import socket" + SHARE_TESTS.replace("():", f"():\n        {connect}")
    )
    with socket.create_server(address, family=socket.AF_UNIX, backlog=100):
        failure = project.failure(without=without)
    if os.path.isabs(address):
        os.unlink(address)
    assert [(each.kind, each.subject) for each in failure.held_back] == [
        ("services", address.replace("\0", "@"))
    ]


def test_a_disposable_store_is_used_but_no_test_is_offered(project, store, without):
    failure = purging(project, STORE).failure(allow=SERVICES, without=without, generated_tests=20)
    assert store.commands > AS_WRITTEN
    assert_explained(failure)
    assert failure.smallest_test is None


def test_no_change_is_undone_against_a_service(project, store):
    # The base's code, or half of it, has never run against this store.
    purging(project, STORE).write(sessions=PURGE.replace("keys(prefix)", "keys('')")).commit()
    failure = project.write(sessions=PURGE).failure(base="HEAD")
    assert store.commands == AS_WRITTEN
    assert (failure.culprits, failure.history, failure.held_back[0].kind) == ((), None, "services")


def test_old_code_is_stopped_short_of_a_service_that_todays_does_not_use(project, store, without):
    old = SHARE.replace(">= 0", "> 0").replace(
        "guests = ", "__import__('storage').remove('settings'); guests = "
    )
    project.write(shop=old, storage=STORE, test_shop=SHARE_TESTS).commit()
    report = project.write(shop=SHARE).report(base="HEAD", without=without | STATES_ONLY)
    assert store.commands == set()
    assert [each.subject for each in report.held_back] == [f"127.0.0.1:{store.server_port}"]
    assert "Some runs were left out" in render.markdown(report, None)
    assert report.failures[0].history is None


def test_with_leave_the_culprit_is_found(project, store):
    purging(project, STORE).write(sessions=PURGE.replace("found[-1]", "found[-1:]")).commit()
    failure = project.write(sessions=PURGE).failure(base="HEAD", allow=SERVICES, generated_tests=0)
    assert [(each.file, each.line) for each in failure.culprits] == [("sessions.py", 7)]


def test_a_test_that_needs_no_service_is_explained_beside_those_that_do(project, store, without):
    uses_store = """
        from shop import share
        from storage import add

        def test_stored():
            add(f"share-{share(12, 7)}")
    """
    project.write(shop=SHARE, storage=STORE, test_a=uses_store, test_shop=SHARE_TESTS)
    assert project.explanation(without=without | STATES_ONLY).fails_when == "guests == 0"
    assert store.commands == {json.dumps(["SET", "share-3", 1])}


def test_a_server_that_the_test_starts_is_free_to_use(project, without):
    project.write(
        shop=SHARE,
        test_shop="""
            import socket
            from shop import share

            def test_red():
                with socket.create_server(("127.0.0.1", 0)) as server:
                    with socket.create_connection(server.getsockname()), server.accept()[0]:
                        share(12, 3)

            def test_green():
                share(12, 5)
        """,
    )
    assert project.explanation(without=without | STATES_ONLY).fails_when == "guests == 0"


def test_a_fixture_is_torn_down_when_time_runs_out(project, store):
    project.write(
        storage=STORE,
        test_slow="""
            import time, pytest
            from storage import add, remove

            @pytest.fixture(scope="session", autouse=True)
            def settings_put_aside():
                remove("settings")
                yield
                add("settings")

            @pytest.mark.parametrize("number", range(100))
            def test_slow(number):
                time.sleep(0.3)
        """,
    )
    assert project.report(time_budget=5).budget_hit
    assert json.dumps(["DEL", "settings"]) in store.commands
    assert "settings" in store.data


@pytest.mark.docker
def test_the_sandbox_spares_a_service_on_its_network(project, store, base_image):
    variables = {"STORE_PORT": str(store.server_port)}
    spec = SandboxSpec(base_image, env=variables, network="host", install_network="host")
    with open_sandbox(purging(project, STORE).root, "", spec, print) as launcher:
        (failure,) = explain(Options(project.root), launcher).failures
    assert store.commands == AS_WRITTEN
    assert_held_back(failure, "services", f"127.0.0.1:{store.server_port}")


def test_redis_keeps_its_keys(project, drivers, redis, without):
    redis.ask("mset", "dev:a", "1", "settings", "2")
    storage = f"""
        import redis
        client = redis.Redis("127.0.0.1", {redis.port}, decode_responses=True)
        add = lambda key: client.set(key, 1)
        keys = lambda prefix: client.keys(prefix + "*")
        remove = client.delete
    """
    failure = purging(project, storage).failure(python=drivers, without=without)
    assert sorted(redis.ask("keys", "*").split()) == ["dev:a", "settings"]
    assert_held_back(failure, "services", f"127.0.0.1:{redis.port}")


CONNECTIONS = {
    "on import": "held = connect()\n    connection = lambda: contextlib.nullcontext(held)",
    "for one query": "connection = lambda: contextlib.closing(connect())",
}


@pytest.mark.parametrize("connects", CONNECTIONS)
def test_postgres_keeps_its_rows_though_the_driver_connects_in_c(
    project, drivers, postgres, connects, without
):
    postgres.ask(
        "drop table if exists notes; create table notes (key text); insert into notes values ('mine')"
    )
    storage = f"""
    import contextlib, psycopg2
    MARK = "%s"
    connect = lambda: psycopg2.connect("host=127.0.0.1 port={postgres.port} user=app dbname=postgres")
    {CONNECTIONS[connects]}

    def run(sql, *values):
        with connection() as opened, opened, opened.cursor() as cursor:
            cursor.execute(sql, values)
            return cursor.fetchall()
    """
    failure = purging(project, storage + SQL).failure(python=drivers, without=without)
    assert postgres.ask("select key from notes") == "mine"
    assert_held_back(failure, "services", f"127.0.0.1:{postgres.port}")


def test_an_experiment_cannot_connect_in_c_where_no_test_does(project, drivers, postgres):
    postgres.ask("drop table if exists kept; create table kept (key text)")
    shop = f"""
        import psycopg2

        def share(total, people):
            guests = people - 3
            return total // guests if guests in (0, 2) else drop()

        def drop():
            with psycopg2.connect("host=127.0.0.1 port={postgres.port} user=app dbname=postgres") as opened:
                opened.cursor().execute("drop table kept")
    """
    project.write(shop=shop, test_shop=SHARE_TESTS)
    assert project.failure(python=drivers, generated_tests=20).effort.experiments > 20
    assert postgres.ask("select count(*) from kept") == "0"


@pytest.fixture
def django_project(project, postgres, monkeypatch):
    monkeypatch.delenv("PYTEST_DISABLE_PLUGIN_AUTOLOAD")
    database = {"ENGINE": "django.db.backends.postgresql", "NAME": "shop", "USER": "app"}
    return project.write(
        {"pytest.ini": "[pytest]\nDJANGO_SETTINGS_MODULE = conf\npythonpath = .\n"},
        conf=f"""
            INSTALLED_APPS = ["django.contrib.contenttypes"]
            DATABASES = {{"default": {database | {"HOST": "127.0.0.1", "PORT": postgres.port}}}}
        """,
        shop="""
            def per_head(total, heads):
                share = total // heads
                return share
        """,
        test_shop="""
            import pytest
            from django.contrib.contenttypes.models import ContentType
            from shop import per_head

            pytestmark = pytest.mark.django_db

            def test_one():
                assert per_head(10, ContentType.objects.count()) == 10

            def test_nobody():
                assert per_head(10, ContentType.objects.count() - 1) == 0
        """,
    )


def test_django_is_held_back_and_not_taken_for_flaky(django_project, drivers, postgres, without):
    failure = django_project.failure(python=drivers, without=without)
    assert (failure.error, failure.diagnosis) == ("ZeroDivisionError", None)
    assert [each.subject for each in failure.held_back] == [f"127.0.0.1:{postgres.port}"]


def test_django_takes_turns_and_is_explained_once_allowed(django_project, drivers, postgres):
    before = len(postgres.log.read_text())
    found = django_project.states(python=drivers, allow=SERVICES)
    assert (found.fails_when, found.evidence) == ("heads == 0", "confirmed")
    assert "ERROR" not in postgres.log.read_text()[before:]
    assert postgres.ask("select count(*) from pg_database where datname = 'test_shop'") == "0"
