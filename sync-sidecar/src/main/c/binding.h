/*
 * libdisni.so: the native half of DiSNI 2.1 (interface version 32), over libibverbs and librdmacm.
 *
 * It has the calls that connecting and one-sided reading need. DiSNI's other native methods are
 * absent, so using one ends in an UnsatisfiedLinkError that names it. Java holds each object as its
 * address.
 */
#ifndef RCP_BINDING_H
#define RCP_BINDING_H

#include <jni.h>
#include <stdbool.h>
#include <stdint.h>

/* Defines NativeDispatcher._name. JNI spells the leading underscore "_1". */
#define NATIVE(type, name, ...)                                                                    \
  JNIEXPORT type JNICALL Java_com_ibm_disni_verbs_impl_NativeDispatcher__1##name(                  \
      JNIEnv *env __attribute__((unused)), jobject self __attribute__((unused)), ##__VA_ARGS__)

#define POINTER(handle) ((void *)(intptr_t)(handle))
#define HANDLE(pointer) ((jlong)(intptr_t)(pointer))

/* Throws an IOException that names the call, if `error` (an errno value) is not zero. */
void throw_on_error(JNIEnv *env, const char *call, int error);

/* Throws with errno if `result` is not zero. */
void check(JNIEnv *env, const char *call, int result);

/* The handle of a new object, or -1 after throwing with errno. */
jlong created(JNIEnv *env, const char *call, const void *object);

/* Waits at most that long for something to read. */
bool readable(int fd, int milliseconds);

#endif
