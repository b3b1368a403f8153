<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>io.redisclusterplus</groupId>
    <artifactId>redis-cluster-plus</artifactId>
    <version>0.3.0</version>
  </parent>

  <artifactId>rcp-compat</artifactId>
  <description>What "make lint" compares this build with the last release by</description>

  <dependencies>
    <!-- For Jackson, in the version that wrote the CRDs. -->
    <dependency>
      <groupId>io.redisclusterplus</groupId>
      <artifactId>rcp-crds</artifactId>
    </dependency>
  </dependencies>

  <build>
    <plugins>
      <plugin>
        <artifactId>maven-dependency-plugin</artifactId>
        <executions>
          <execution>
            <phase>package</phase>
            <goals>
              <goal>copy-dependencies</goal>
            </goals>
            <configuration>
              <includeScope>runtime</includeScope>
              <stripVersion>true</stripVersion>
              <overWriteReleases>true</overWriteReleases>
            </configuration>
          </execution>
        </executions>
      </plugin>
    </plugins>
  </build>
</project>
