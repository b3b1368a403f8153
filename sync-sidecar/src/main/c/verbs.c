/* Verbs: protection domains, memory regions, completion queues and work requests. */
#include "binding.h"

#include <infiniband/verbs.h>

NATIVE(jlong, allocPd, jlong context) {
  return created(env, "ibv_alloc_pd", ibv_alloc_pd(POINTER(context)));
}

NATIVE(jint, deallocPd, jlong domain) { return ibv_dealloc_pd(POINTER(domain)); }

NATIVE(jlong, regMr, jlong domain, jlong address, jint length, jint access, jlong local_key_out,
       jlong remote_key_out, jlong handle_out) {
  const struct ibv_mr *region =
      ibv_reg_mr(POINTER(domain), POINTER(address), (size_t)length, (unsigned)access);
  if (region != NULL) {
    *(uint32_t *)POINTER(local_key_out) = region->lkey;
    *(uint32_t *)POINTER(remote_key_out) = region->rkey;
    *(uint32_t *)POINTER(handle_out) = region->handle;
  }
  return created(env, "ibv_reg_mr", region);
}

NATIVE(void, deregMr, jlong region) {
  throw_on_error(env, "ibv_dereg_mr", ibv_dereg_mr(POINTER(region)));
}

NATIVE(jlong, createCompChannel, jlong context) {
  return created(env, "ibv_create_comp_channel", ibv_create_comp_channel(POINTER(context)));
}

NATIVE(jint, destroyCompChannel, jlong channel) {
  return ibv_destroy_comp_channel(POINTER(channel));
}

NATIVE(jlong, createCQ, jlong context, jlong channel, jint entries, jint vector) {
  return created(env, "ibv_create_cq",
                 ibv_create_cq(POINTER(context), entries, NULL, POINTER(channel), vector));
}

NATIVE(jint, destroyCQ, jlong queue) { return ibv_destroy_cq(POINTER(queue)); }

NATIVE(jint, reqNotifyCQ, jlong queue, jint solicited_only) {
  return ibv_req_notify_cq(POINTER(queue), solicited_only);
}

/* Acknowledges at once, since an open event blocks ibv_destroy_cq. */
NATIVE(jint, getCqEvent, jlong handle, jint timeout) {
  struct ibv_comp_channel *channel = POINTER(handle);
  struct ibv_cq *queue;
  void *queue_context;
  if (!readable(channel->fd, timeout) || ibv_get_cq_event(channel, &queue, &queue_context) != 0) {
    return -1;
  }
  ibv_ack_cq_events(queue, 1);
  return 0;
}

NATIVE(jint, pollCQ, jlong queue, jint most, jlong completions) {
  return ibv_poll_cq(POINTER(queue), most, POINTER(completions));
}

NATIVE(void, postSend, jlong queue_pair, jlong requests) {
  struct ibv_send_wr *refused;
  throw_on_error(env, "ibv_post_send",
                 ibv_post_send(POINTER(queue_pair), POINTER(requests), &refused));
}

/* DiSNI asks for this to build a log line, whether or not it logs it. */
NATIVE(jint, getPdHandle, jlong handle) {
  const struct ibv_pd *domain = POINTER(handle);
  return (jint)domain->handle;
}
