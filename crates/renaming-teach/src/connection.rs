//! Runs hyper on a blocking socket, so that a connection needs a thread and no async runtime. The lab
//! has tokio only as an optimised peer, and its networking would double what that costs to build.

use std::io::{self, Read, Write};
use std::net::{Shutdown, TcpStream};
use std::task::{Context, Poll, Waker};
use std::{cell::Cell, convert::Infallible, future::ready, pin::Pin, pin::pin};

use hyper::rt::{self, ReadBufCursor};
use hyper::{Request, Response, body::Incoming, server::conn::http1, service::service_fn};

/// hyper may try to read while it still has a response to send, so a read blocks only once hyper has
/// asked for it and then found nothing else to do.
#[derive(Clone, Copy, PartialEq)]
enum Input {
    Unwanted,
    Wanted,
    Awaited,
}

struct Socket<'a> {
    stream: &'a TcpStream,
    input: &'a Cell<Input>,
}

/// Answers each request on `stream` until the client goes away or breaks the protocol.
pub(crate) fn serve(stream: &TcpStream, respond: fn(&Request<Incoming>) -> Response<String>) {
    // Without this a page's body can wait 40 ms for its head's acknowledgement.
    let _only_slower = stream.set_nodelay(true);
    let service = service_fn(|request| ready(Ok::<_, Infallible>(respond(&request))));
    let input = &Cell::new(Input::Unwanted);
    let socket = Socket { stream, input };
    let mut connection =
        pin!(http1::Builder::new().half_close(true).serve_connection(socket, service));
    while connection.as_mut().poll(&mut Context::from_waker(Waker::noop())).is_pending() {
        if input.get() == Input::Wanted {
            input.set(Input::Awaited);
        }
    }
}

impl rt::Read for Socket<'_> {
    fn poll_read(
        mut self: Pin<&mut Self>,
        _: &mut Context,
        mut out: ReadBufCursor,
    ) -> Poll<io::Result<()>> {
        if self.input.replace(Input::Wanted) != Input::Awaited {
            return Poll::Pending;
        }
        self.input.set(Input::Unwanted);
        let mut bytes = vec![0; out.remaining()];
        Poll::Ready(self.stream.read(&mut bytes).map(|count| out.put_slice(&bytes[..count])))
    }
}

impl rt::Write for Socket<'_> {
    fn poll_write(
        mut self: Pin<&mut Self>,
        _: &mut Context,
        bytes: &[u8],
    ) -> Poll<io::Result<usize>> {
        Poll::Ready(self.stream.write(bytes))
    }

    fn poll_flush(self: Pin<&mut Self>, _: &mut Context) -> Poll<io::Result<()>> {
        Poll::Ready(Ok(()))
    }

    fn poll_shutdown(self: Pin<&mut Self>, _: &mut Context) -> Poll<io::Result<()>> {
        Poll::Ready(self.stream.shutdown(Shutdown::Write))
    }
}
