/** What a terminal is shown. It makes no request. Depends on the API types. */
package io.redisclusterplus.cli.text;
