FROM python:3.11-slim
WORKDIR /app

COPY requirements.txt ./
RUN python -m venv venv && venv/bin/pip install --quiet --no-cache-dir --requirement requirements.txt
COPY . source/
RUN venv/bin/pip install --quiet --no-cache-dir --no-deps ./source && rm -r source

ENV POPMODELS_DATA=/app/store POPDASH_HOST=0.0.0.0 PORT=8050 WEB_CONCURRENCY=2
# `--build-arg FULL_DATA=1` downloads the UN's full files and builds them in.
ARG FULL_DATA=0
RUN if [ "$FULL_DATA" = 1 ]; then venv/bin/popdash data download && chmod -R a+rX store; fi

USER 10001
EXPOSE 8050
HEALTHCHECK CMD ["venv/bin/python", "-c", "import os, urllib.request as web; web.urlopen('http://127.0.0.1:' + os.environ['PORT'] + '/healthz', timeout=5)"]
CMD ["venv/bin/popdash", "serve"]
