# For pipelines that must use Docker; run "mvn package" first. "mvn -Pimage" is the tested way.
FROM eclipse-temurin:17-jre
COPY target/shuffleguard.jar /app/shuffleguard.jar
USER 65532:65532
EXPOSE 8443 9000
ENTRYPOINT ["java", "-jar", "/app/shuffleguard.jar"]
