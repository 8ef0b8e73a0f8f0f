# The action's image. The project's tests run in a sibling container, never in this one.
ARG BASE_IMAGE=python:3.13-slim
FROM ${BASE_IMAGE}

RUN if ! command -v git >/dev/null; then \
      apt-get update && apt-get install -y --no-install-recommends git && rm -rf /var/lib/apt/lists/*; \
    fi

# Dependencies first, so that a change to the source does not install them again.
COPY requirements/runtime.txt /tmp/runtime.txt
RUN python -m venv /opt/whyred \
    && /opt/whyred/bin/pip install --no-cache-dir --quiet --require-hashes -r /tmp/runtime.txt

COPY . /tmp/source
RUN /opt/whyred/bin/pip install --no-cache-dir --quiet --no-deps /tmp/source && rm -r /tmp/source

# No shell, since dash drops the hyphenated INPUT_ variables. -I, so that neither the workspace
# nor the job's PYTHONPATH can put other code in place of ours.
ENTRYPOINT ["/opt/whyred/bin/python", "-I", "/opt/whyred/bin/whyred"]
CMD ["action"]
