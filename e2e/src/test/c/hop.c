/* One hop of a fill, to find the least CPU that it can cost: read, checksum, write.
   Usage: hop LISTEN_ADDRESS TARGET_ADDRESS LISTEN_PORT TARGET_PORT */
#include <arpa/inet.h>
#include <nmmintrin.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

enum { STEP = 1 << 20, RING = 32 << 20 };

struct direction {
  int from, to;
};

static volatile unsigned long sink;

static void checksum(const char *bytes, long count) {
  unsigned long a = 0, b = 0, c = 0;
  const unsigned long *words = (const unsigned long *)bytes;
  for (long i = 0; i + 3 <= count / 8; i += 3) {
    a = _mm_crc32_u64(a, words[i]);
    b = _mm_crc32_u64(b, words[i + 1]);
    c = _mm_crc32_u64(c, words[i + 2]);
  }
  sink = a ^ b ^ c;
}

static void *relay(void *argument) {
  struct direction *way = argument;
  char *ring = malloc(RING);
  for (long at = 0, count; (count = read(way->from, ring + at, STEP)) > 0;) {
    checksum(ring + at, count);
    for (long sent = 0, more; sent < count; sent += more) {
      if ((more = write(way->to, ring + at + sent, count - sent)) <= 0)
        return NULL;
    }
    at = at + count + STEP > RING ? 0 : (at + count + 7) / 8 * 8;
  }
  shutdown(way->to, SHUT_WR);
  return NULL;
}

static void start_relay(int from, int to) {
  struct direction *way = malloc(sizeof *way);
  *way = (struct direction){from, to};
  pthread_t thread;
  pthread_create(&thread, NULL, relay, way);
}

static struct sockaddr_in address(const char *host, const char *port) {
  return (struct sockaddr_in){AF_INET, htons(atoi(port)), {inet_addr(host)}, {0}};
}

int main(int argc, char **argv) {
  if (argc != 5)
    return 2;
  struct sockaddr_in own = address(argv[1], argv[3]), target = address(argv[2], argv[4]);
  int listener = socket(AF_INET, SOCK_STREAM, 0), one = 1;
  setsockopt(listener, SOL_SOCKET, SO_REUSEADDR, &one, sizeof one);
  if (bind(listener, (void *)&own, sizeof own) || listen(listener, 4))
    return 1;
  puts("Listening");
  fflush(stdout);
  for (int client; (client = accept(listener, NULL, NULL)) >= 0;) {
    int server = socket(AF_INET, SOCK_STREAM, 0);
    if (connect(server, (void *)&target, sizeof target))
      return 1;
    start_relay(client, server);
    start_relay(server, client);
  }
  return 1;
}
