/* The connection manager: addresses, queue pairs and their events. */
#include "binding.h"

#include <errno.h>
#include <rdma/rdma_cma.h>
#include <string.h>

/* DiSNI cannot pass how many READs may be under way on a queue pair, so it is set here. */
enum { READS_IN_FLIGHT = 16 };

static uint8_t within_limit(int device_limit) {
  return (uint8_t)(device_limit < READS_IN_FLIGHT ? device_limit : READS_IN_FLIGHT);
}

/* DiSNI sets family, port and address in a reused buffer, and leaves the rest as it was. */
static struct sockaddr_in address_at(jlong buffer) {
  struct sockaddr_in address;
  memcpy(&address, POINTER(buffer), sizeof address);
  memset(address.sin_zero, 0, sizeof address.sin_zero);
  return address;
}

static jint copy_address(const struct sockaddr *address, jlong buffer) {
  if (address->sa_family != AF_INET) {
    return -1;
  }
  memcpy(POINTER(buffer), address, sizeof(struct sockaddr_in));
  return 0;
}

NATIVE(jlong, createEventChannel) {
  return created(env, "rdma_create_event_channel", rdma_create_event_channel());
}

NATIVE(jint, destroyEventChannel, jlong channel) {
  rdma_destroy_event_channel(POINTER(channel));
  return 0;
}

NATIVE(jlong, createId, jlong channel, jshort port_space) {
  struct rdma_cm_id *id = NULL;
  int result = rdma_create_id(POINTER(channel), &id, NULL, (enum rdma_port_space)port_space);
  return created(env, "rdma_create_id", result == 0 ? id : NULL);
}

NATIVE(jint, destroyCmId, jlong id) { return rdma_destroy_id(POINTER(id)); }

NATIVE(jlong, getContext, jlong handle) {
  const struct rdma_cm_id *id = POINTER(handle);
  errno = ENODEV;
  return created(env, "the address's RDMA device", id->verbs);
}

NATIVE(void, bindAddr, jlong id, jlong buffer) {
  struct sockaddr_in address = address_at(buffer);
  check(env, "rdma_bind_addr", rdma_bind_addr(POINTER(id), (struct sockaddr *)&address));
}

NATIVE(void, listen, jlong id, jint backlog) {
  check(env, "rdma_listen", rdma_listen(POINTER(id), backlog));
}

/* DiSNI never passes a source address; bind the id first to choose one. */
NATIVE(void, resolveAddr, jlong id, jlong source __attribute__((unused)), jlong buffer,
       jint timeout) {
  struct sockaddr_in address = address_at(buffer);
  check(env, "rdma_resolve_addr",
        rdma_resolve_addr(POINTER(id), NULL, (struct sockaddr *)&address, timeout));
}

NATIVE(void, resolveRoute, jlong id, jint timeout) {
  check(env, "rdma_resolve_route", rdma_resolve_route(POINTER(id), timeout));
}

NATIVE(jint, getSrcAddr, jlong id, jlong buffer) {
  return copy_address(rdma_get_local_addr(POINTER(id)), buffer);
}

NATIVE(jint, getDstAddr, jlong id, jlong buffer) {
  return copy_address(rdma_get_peer_addr(POINTER(id)), buffer);
}

/* Acknowledges at once: Java keeps only the event's type, and an open event blocks rdma_destroy_id.
 */
NATIVE(jint, getCmEvent, jlong handle, jlong listener_out, jlong id_out, jint timeout) {
  struct rdma_event_channel *channel = POINTER(handle);
  struct rdma_cm_event *event;
  if (!readable(channel->fd, timeout) || rdma_get_cm_event(channel, &event) != 0) {
    return -1;
  }
  *(jlong *)POINTER(listener_out) = HANDLE(event->listen_id);
  *(jlong *)POINTER(id_out) = HANDLE(event->id);
  jint type = (jint)event->event;
  rdma_ack_cm_event(event);
  return type;
}

NATIVE(jlong, createQP, jlong handle, jlong domain, jlong send_queue, jlong receive_queue,
       jint type, jint max_sends, jint max_receives, jint max_inline) {
  struct rdma_cm_id *id = POINTER(handle);
  struct ibv_qp_init_attr wanted = {
      .send_cq = POINTER(send_queue),
      .recv_cq = POINTER(receive_queue),
      .qp_type = (enum ibv_qp_type)type,
      .cap = {.max_send_wr = (uint32_t)max_sends,
              .max_recv_wr = (uint32_t)max_receives,
              .max_send_sge = 1,
              .max_recv_sge = 1,
              .max_inline_data = (uint32_t)max_inline},
  };
  int result = rdma_create_qp(id, POINTER(domain), &wanted);
  return created(env, "rdma_create_qp", result == 0 ? id->qp : NULL);
}

NATIVE(jint, destroyQP, jlong id) {
  rdma_destroy_qp(POINTER(id));
  return 0;
}

/* Returns false after throwing. */
static bool query_device(JNIEnv *env, const struct rdma_cm_id *id, struct ibv_device_attr *device) {
  int error = ibv_query_device(id->verbs, device);
  throw_on_error(env, "ibv_query_device", error);
  return error == 0;
}

/* The side that connects reads, and answers no reads itself. */
NATIVE(void, connect, jlong handle, jint retries, jint not_ready_retries, jlong data,
       jbyte data_length) {
  struct rdma_cm_id *id = POINTER(handle);
  struct ibv_device_attr device;
  if (!query_device(env, id, &device)) {
    return;
  }
  struct rdma_conn_param wanted = {
      .private_data = POINTER(data),
      .private_data_len = (uint8_t)data_length,
      .initiator_depth = within_limit(device.max_qp_init_rd_atom),
      .retry_count = (uint8_t)retries,
      .rnr_retry_count = (uint8_t)not_ready_retries,
  };
  check(env, "rdma_connect", rdma_connect(id, &wanted));
}

/* The side that accepts answers reads, and makes none. */
NATIVE(void, accept, jlong handle, jint retries, jint not_ready_retries) {
  struct rdma_cm_id *id = POINTER(handle);
  struct ibv_device_attr device;
  if (!query_device(env, id, &device)) {
    return;
  }
  struct rdma_conn_param wanted = {
      .responder_resources = within_limit(device.max_qp_rd_atom),
      .retry_count = (uint8_t)retries,
      .rnr_retry_count = (uint8_t)not_ready_retries,
  };
  check(env, "rdma_accept", rdma_accept(id, &wanted));
}

NATIVE(jint, disconnect, jlong id) { return rdma_disconnect(POINTER(id)); }
