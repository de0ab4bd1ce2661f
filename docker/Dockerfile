# Builds the image from source. From the top of the repository:
#   docker build -f docker/Dockerfile -t tmplexec .
ARG BUILDER=node:20-bookworm
FROM ${BUILDER} AS build
WORKDIR /src
COPY . .
RUN make build

FROM scratch
COPY --from=build /src/dist/tmplexec /tmplexec
COPY LICENSE NOTICES /licenses/
ENTRYPOINT ["/tmplexec"]
