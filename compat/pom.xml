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
    <!-- The release's sources are compiled against what these three depend on. -->
    <dependency>
      <groupId>io.redisclusterplus</groupId>
      <artifactId>rcp-crds</artifactId>
    </dependency>
    <dependency>
      <groupId>io.redisclusterplus</groupId>
      <artifactId>rcp-wire</artifactId>
    </dependency>
    <dependency>
      <groupId>io.redisclusterplus</groupId>
      <artifactId>rcp-forecast</artifactId>
      <version>${project.version}</version>
    </dependency>
    <dependency>
      <groupId>com.github.siom79.japicmp</groupId>
      <artifactId>japicmp</artifactId>
      <version>0.27.0</version>
      <scope>runtime</scope>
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
