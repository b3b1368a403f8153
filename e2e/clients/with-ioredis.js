// Uses ioredis as an application would, on the loopback port that is given, and then as a client of the Sentinel on the second.
const assert = require("node:assert/strict");
const { once } = require("node:events");
const Redis = require("ioredis");

async function main() {
  const options = { db: 2, password: process.env.RCP_PASSWORD, connectionName: "js", retryStrategy: null };
  const client = new Redis(Number(process.argv[2]), "127.0.0.1", options);
  const numbers = [...Array(2000).keys()];

  await Promise.all(numbers.map((i) => client.set(`k${i}`, i)));
  assert.deepEqual(await Promise.all(numbers.map((i) => client.get(`k${i}`))), numbers.map(String));
  assert.equal(new Set((await client.scanStream({ count: 100 }).toArray()).flat()).size, 2000);
  assert.equal(await client.client("GETNAME"), "js");

  await client.watch("k1");
  assert.deepEqual(await client.multi().incr("k1").get("k1").exec(), [[null, 2], [null, "2"]]);
  client.defineCommand("fetch", { numberOfKeys: 1, lua: "return redis.call('GET', KEYS[1])" });
  assert.deepEqual([await client.fetch("k1"), await client.fetch("k3")], ["2", "3"]);

  const other = client.duplicate();
  const popped = other.blpop("jobs", 60);
  await client.rpush("jobs", "one");
  assert.deepEqual(await popped, ["jobs", "one"]);
  await other.subscribe("news");
  const message = once(other, "message");
  await client.publish("news", "hello");
  assert.deepEqual(await message, ["news", "hello"]);

  await Promise.all([client.quit(), other.quit()]);

  // The proxy's own port needs the password; Sentinel's port needs none.
  for (const [port, sentinelPassword] of [[process.argv[2], options.password], [process.argv[3], undefined]]) {
    const sentinels = [{ host: "127.0.0.1", port: Number(port) }];
    const found = new Redis({ ...options, sentinels, sentinelPassword, name: "any", failoverDetector: true });
    assert.equal(await found.get("k3"), "3");
    found.disconnect();
  }
  console.log("ioredis works");
}

main();
