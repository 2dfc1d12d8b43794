"""Why a connection failed, as the system, httpx and botocore say it, marked so that it can be shown in Japanese."""

from site_builder.messages import foreign, recognised

_CAUSES = (
    foreign("[Errno {number}] Connection refused"),
    foreign("[Errno {number}] Connection reset by peer"),
    foreign("[Errno {number}] Network is unreachable"),
    foreign("[Errno {number}] No route to host"),
    foreign("[Errno {number}] Name or service not known"),
    foreign("[Errno {number}] Temporary failure in name resolution"),
    foreign("[Errno {number}] getaddrinfo failed"),
    foreign("Server disconnected without sending a response."),
    foreign("407 Proxy Authentication Required"),
    foreign('Could not connect to the endpoint URL: "{url}"'),
    foreign('Connect timeout on endpoint URL: "{url}"'),
    foreign('Read timeout on endpoint URL: "{url}"'),
    foreign('Failed to connect to proxy URL: "{url}"'),
    foreign('Connection was closed before we received a valid response from endpoint URL: "{url}".'),
    foreign("SSL validation failed for {url} {cause}"),
)


def network_cause(error: BaseException) -> str:
    return recognised(" ".join(str(error).split()), _CAUSES) or type(error).__name__
