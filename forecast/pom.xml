<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>io.redisclusterplus</groupId>
    <artifactId>redis-cluster-plus</artifactId>
    <version>0.3.0</version>
  </parent>

  <artifactId>rcp-forecast</artifactId>
  <description>Forecasts key counts with ARIMA, and works out the next doubling of a hash table</description>

  <dependencies>
    <dependency>
      <groupId>io.redisclusterplus</groupId>
      <artifactId>rcp-wire</artifactId>
    </dependency>
    <dependency>
      <groupId>org.hipparchus</groupId>
      <artifactId>hipparchus-optim</artifactId>
      <version>4.0.3</version>
    </dependency>
    <dependency>
      <groupId>io.redisclusterplus</groupId>
      <artifactId>rcp-testkit</artifactId>
    </dependency>
  </dependencies>
</project>
