FROM python:3.11-slim
ENV PYTHONDONTWRITEBYTECODE=1 PYTHONUNBUFFERED=1
# The compiled loops are to run on any processor of this kind, and not just on the builder's.
ENV NUMBA_CPU_NAME=generic
WORKDIR /srv/epidash
COPY requirements.txt ./
RUN pip install --no-cache-dir --requirement requirements.txt
COPY pyproject.toml README.md LICENSE ./
COPY assets assets
COPY data data
COPY epidash epidash
RUN pip install --no-cache-dir --no-deps .
RUN epidash compile
# Celery takes a user whose group has no name for root.
RUN useradd --uid 10001 --user-group --no-create-home --no-log-init epidash
WORKDIR /
USER 10001:10001
EXPOSE 8050
HEALTHCHECK --start-period=60s CMD ["python", "-c", "import urllib.request as r; r.urlopen('http://127.0.0.1:8050/healthz', timeout=5)"]
CMD ["epidash", "serve", "--host", "0.0.0.0", "--port", "8050"]
