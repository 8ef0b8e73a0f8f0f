# The action's image. The project's tests run in a sibling container, never in this one.
ARG BASE_IMAGE=python:3.13-slim
FROM ${BASE_IMAGE}

RUN if ! command -v git >/dev/null; then \
      apt-get update && apt-get install -y --no-install-recommends git && rm -rf /var/lib/apt/lists/*; \
    fi

# Every run of the action builds this, so it is one layer, made by uv. Of the dependencies' thousands of
# modules a run imports few, and compiles those itself.
COPY . /tmp/source
RUN cd /tmp/source \
    && python -m pip install --no-cache-dir --quiet --require-hashes --target /tmp/uv -r requirements/installer.txt \
    && export PATH="/tmp/uv/bin:$PATH" UV_CACHE_DIR=/tmp/uv/cache VIRTUAL_ENV=/opt/whyred \
    && uv venv --quiet --no-project --python "$(command -v python)" /opt/whyred \
    && uv pip install --quiet --require-hashes -r requirements/runtime.txt \
    && uv pip install --quiet --no-deps . \
    && /opt/whyred/bin/python -m compileall -q /opt/whyred/lib/*/site-packages/whyred \
    && rm -r /tmp/source /tmp/uv

# No shell, since dash drops the hyphenated INPUT_ variables. -I, so that neither the workspace
# nor the job's PYTHONPATH can put other code in place of ours.
ENTRYPOINT ["/opt/whyred/bin/python", "-I", "/opt/whyred/bin/whyred"]
CMD ["action"]
