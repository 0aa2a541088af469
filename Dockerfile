# swarmshop with its Ray, for `docker run` and for conf/clusters/rayjob.yaml. See docs/cluster.md.
FROM python:3.11-slim AS build
WORKDIR /source
COPY pyproject.toml constraints.txt README.md LICENSE ./
COPY conf conf
COPY distributed distributed
COPY launch launch
COPY solver solver
RUN python -m venv /opt/swarmshop \
    && /opt/swarmshop/bin/pip install --no-cache-dir -c constraints.txt ".[cpsat]" \
    && /opt/swarmshop/bin/python -m swarmshop.distributed.compiling.shipping

FROM python:3.11-slim
# KubeRay starts Ray in a login shell, which resets the PATH, and its probes call wget.
# hadolint ignore=DL3008
RUN apt-get update && apt-get install --yes --no-install-recommends wget \
    && rm -rf /var/lib/apt/lists/* \
    && ln -s /opt/swarmshop/bin/swarmshop /opt/swarmshop/bin/ray /usr/local/bin \
    && useradd --create-home --uid 1000 swarmshop
COPY --from=build /opt/swarmshop /opt/swarmshop
ENV PATH=/opt/swarmshop/bin:$PATH RAY_USAGE_STATS_ENABLED=0
USER 1000
WORKDIR /home/swarmshop
CMD ["swarmshop", "--help"]
