# For pipelines that must use Docker; run "mvn package" first. "mvn -Pimage" is the tested way.
FROM gcr.io/distroless/java17-debian13:nonroot@sha256:81d09cac6ec47f6a13c61a941557f95079213320f3ddbf9d353de9317669aab5
COPY target/shuffleguard.jar /app/shuffleguard.jar
USER 65532:65532
EXPOSE 8443 9000
ENTRYPOINT ["java", "-jar", "/app/shuffleguard.jar"]
