FROM node:22-bookworm-slim AS build
WORKDIR /app
COPY package.json package-lock.json .npmrc ./
RUN npm ci --ignore-scripts
COPY . .
RUN node scripts/build.mjs --quick && npm prune --omit=dev --ignore-scripts

FROM node:22-bookworm-slim
RUN apt-get update \
  && apt-get install -y --no-install-recommends ffmpeg tini ca-certificates \
  && rm -rf /var/lib/apt/lists/* \
  && install -d -o node -g node /data
WORKDIR /app
COPY --from=build /app/package.json ./
COPY --from=build /app/node_modules node_modules
COPY --from=build /app/dist dist
USER node
ENV MEDIA_MASHER_DATA=/data
VOLUME /data
EXPOSE 8570
# Node is no init: tini reaps the processes that a crashed job leaves.
ENTRYPOINT ["tini", "--", "node", "dist/server/cli.js"]
CMD ["serve", "--host", "0.0.0.0"]
