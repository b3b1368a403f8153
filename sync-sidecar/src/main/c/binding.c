/* Errors, waiting, and the struct layouts that DiSNI asks for before it fills them in from Java. */
#include "binding.h"

#include <errno.h>
#include <infiniband/verbs.h>
#include <netinet/in.h>
#include <poll.h>
#include <stddef.h>
#include <stdio.h>
#include <string.h>

/* DiSNI writes and reads these fields at fixed offsets, without asking. */
_Static_assert(offsetof(struct ibv_send_wr, sg_list) == 16, "ibv_send_wr.sg_list");
_Static_assert(offsetof(struct ibv_send_wr, send_flags) == 32, "ibv_send_wr.send_flags");
_Static_assert(offsetof(struct ibv_wc, status) == 8, "ibv_wc.status");

void throw_on_error(JNIEnv *env, const char *call, int error) {
  if (error == 0) {
    return;
  }
  char reason[128];
  char message[256];
  snprintf(message, sizeof message, "%s: %s", call, strerror_r(error, reason, sizeof reason));
  jclass type = (*env)->FindClass(env, "java/io/IOException");
  if (type != NULL) {
    (*env)->ThrowNew(env, type, message);
  }
}

void check(JNIEnv *env, const char *call, int result) {
  if (result != 0) {
    throw_on_error(env, call, errno != 0 ? errno : EIO);
  }
}

jlong created(JNIEnv *env, const char *call, const void *object) {
  check(env, call, object == NULL);
  return object == NULL ? -1 : HANDLE(object);
}

bool readable(int fd, int milliseconds) {
  struct pollfd wanted = {.fd = fd, .events = POLLIN};
  return poll(&wanted, 1, milliseconds) > 0;
}

NATIVE(jint, getVersion) { return 32; }
NATIVE(jint, getSockAddrInSize) { return sizeof(struct sockaddr_in); }
NATIVE(jint, getIbvRecvWRSize) { return sizeof(struct ibv_recv_wr); }
NATIVE(jint, getIbvSendWRSize) { return sizeof(struct ibv_send_wr); }
NATIVE(jint, getIbvSgeSize) { return sizeof(struct ibv_sge); }
NATIVE(jint, getIbvWCSize) { return sizeof(struct ibv_wc); }
NATIVE(jint, getRemoteAddressOffset) { return offsetof(struct ibv_send_wr, wr.rdma.remote_addr); }
NATIVE(jint, getRKeyOffset) { return offsetof(struct ibv_send_wr, wr.rdma.rkey); }
