<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>io.redisclusterplus</groupId>
    <artifactId>redis-cluster-plus</artifactId>
    <version>0.3.0</version>
  </parent>

  <artifactId>rcp-redis-client</artifactId>
  <description>Commands to Redis, its replication protocol, and the parsers of INFO and CLUSTER NODES</description>

  <dependencies>
    <dependency>
      <groupId>io.redisclusterplus</groupId>
      <artifactId>rcp-wire</artifactId>
    </dependency>
    <dependency>
      <groupId>redis.clients</groupId>
      <artifactId>jedis</artifactId>
    </dependency>
    <dependency>
      <groupId>org.slf4j</groupId>
      <artifactId>slf4j-api</artifactId>
    </dependency>
    <dependency>
      <groupId>io.redisclusterplus</groupId>
      <artifactId>rcp-testkit</artifactId>
    </dependency>
  </dependencies>
</project>
