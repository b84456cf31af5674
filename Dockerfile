FROM node:22-bookworm-slim AS build
WORKDIR /app
COPY . .
RUN node scripts/ready.mjs && npm prune --omit=dev --workspaces=false --ignore-scripts

FROM node:22-bookworm-slim
# Git is for the Git deploy target.
RUN apt-get update \
  && apt-get install -y --no-install-recommends ca-certificates git \
  && rm -rf /var/lib/apt/lists/* \
  && install -d -o node -g node /data \
  && ln -s /app/dist/pressrun.js /usr/local/bin/pressrun
WORKDIR /app
COPY --from=build /app/package.json ./
COPY --from=build /app/node_modules node_modules
COPY --from=build /app/dist dist
COPY --from=build /app/docs docs
COPY --from=build /app/layouts layouts
COPY --from=build /app/sample sample
COPY --from=build /app/static static
COPY --from=build /app/views views

USER node
ENV HOST=0.0.0.0 PORT=3000 PRESSRUN_DATA=/data
VOLUME /data
EXPOSE 3000
HEALTHCHECK CMD ["node", "-e", "fetch(`http://127.0.0.1:${process.env.PORT}/healthz`).then(({ ok }) => process.exit(ok ? 0 : 1))"]
ENTRYPOINT ["pressrun"]
CMD ["serve"]
