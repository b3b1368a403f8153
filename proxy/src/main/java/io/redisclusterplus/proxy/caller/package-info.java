/** What a feature may know of its client, and the errors that features share. Depends on {@code routing}. */
package io.redisclusterplus.proxy.caller;
