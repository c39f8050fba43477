/* gzip on the way in and on the way out, by zlib. */
#ifndef QD_GZIP_H
#define QD_GZIP_H

#include "core/exchange/stream.h"

/* The stream unpacked, if it is gzip; or else itself. Its checksum is tested only at its end. */
QdStream *qd_unpacked(QdStream *stream);

/* A sink that packs into another, until qd_finish_packing. */
QdByteSink qd_start_packing(QdByteSink packed);
void qd_finish_packing(QdByteSink sink);

#endif
