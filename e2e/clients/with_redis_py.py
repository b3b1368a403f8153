"""Uses redis-py as an application would, on the loopback port that is given, and then as a client of the Sentinel on the second."""
import os
import sys

import redis

for protocol in (2, 3):
    client = redis.Redis(host="127.0.0.1", port=int(sys.argv[1]), password=os.environ["RCP_PASSWORD"], db=1,
                         protocol=protocol, client_name="py", decode_responses=True)
    client.flushdb()
    client.hset("hash", mapping={"é": "ü"})
    assert client.hgetall("hash") == {"é": "ü"}
    assert client.client_getname() == "py"

    pipeline = client.pipeline(transaction=False)
    for i in range(2000):
        pipeline.set(f"k{i}", i).get(f"k{i}")
    assert pipeline.execute()[1::2] == [str(i) for i in range(2000)]
    assert len(set(client.scan_iter("k*", count=100))) == 2000

    def double(transaction):
        value = int(transaction.get("k21"))
        transaction.multi()
        transaction.set("k21", 2 * value)

    client.transaction(double, "k21")
    assert client.register_script("return redis.call('GET', KEYS[1])")(["k21"]) == "42"
    with client.lock("lock", timeout=60):
        client.rpush("jobs", "one")
    assert list(client.blpop("jobs", 60)) == ["jobs", "one"]
    assert client.wait(1, 60_000) == 1

    with client.pubsub() as subscriber:
        subscriber.subscribe("news")
        assert subscriber.get_message(timeout=60)["type"] == "subscribe"
        client.publish("news", "hello")
        assert subscriber.get_message(timeout=60)["data"] == "hello"
    print(f"RESP{protocol} works")

# The proxy's own port needs the password; Sentinel's port needs none.
for port, login in ((sys.argv[1], {"password": os.environ["RCP_PASSWORD"]}), (sys.argv[2], {})):
    sentinel = redis.Sentinel([("127.0.0.1", int(port))], sentinel_kwargs=login, password=os.environ["RCP_PASSWORD"])
    sentinel.master_for("mymaster").set("port", port)
    assert sentinel.slave_for("mymaster").get("port") == port.encode()
print("Sentinel works")
