/** Real Redis servers, data and network faults for tests and benchmarks. Depends on nothing else in the project. */
package io.redisclusterplus.testkit;
