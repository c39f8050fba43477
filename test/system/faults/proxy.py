"""Usage: proxy.py SOCKET

Prints a loopback port, and passes its connections on to a server's Unix socket. After SIGUSR1,
those that are open stay so but carry nothing more, as at a pooler whose server has vanished.
"""
import asyncio
import signal
import sys

Reader = asyncio.StreamReader
Writer = asyncio.StreamWriter

live: set[Writer] = set()


async def pump(source: Reader, sink: Writer) -> None:
    """Copies one direction of a connection, for as long as that is live."""
    try:
        while data := await source.read(1 << 16):
            if sink in live:
                sink.write(data)
    except OSError:
        pass
    sink.close()


async def relay(from_client: Reader, to_client: Writer) -> None:
    """Serves one client."""
    from_server, to_server = await asyncio.open_unix_connection(sys.argv[1])
    live.update((to_client, to_server))
    await asyncio.gather(pump(from_client, to_server), pump(from_server, to_client))


async def main() -> None:
    server = await asyncio.start_server(relay, "127.0.0.1", 0)
    asyncio.get_running_loop().add_signal_handler(signal.SIGUSR1, live.clear)
    print(server.sockets[0].getsockname()[1], flush=True)
    await server.serve_forever()


asyncio.run(main())
