//! A list endpoint over the flights data. The request's parameters filter, sort and page the
//! flights in memory, and each page's aircraft come from SQLite in one statement. `/rest/flights`
//! serves the same flights as PostgREST would.
//!
//! ```text
//! cargo run --example list_endpoint              serves on 127.0.0.1:3000
//! cargo run --example list_endpoint -- 8080      serves on another port; 0 takes any free one
//! cargo run --example list_endpoint -- --check   answers one request of its own and exits
//! ```

mod aircraft;
mod endpoint;
mod listing;
mod rest;
#[cfg(test)]
mod tests;

use std::error::Error;
use std::io;
use std::net::{Ipv4Addr, SocketAddr};
use std::process::ExitCode;

use nycflights as data;
use tokio::io::{AsyncReadExt, AsyncWriteExt};
use tokio::net::{TcpListener, TcpStream};
use tokio::task::JoinHandle;

use aircraft::Registry;
use data::Data;

const SAMPLE_REQUEST: &str = "/flights?origin=eq.JFK&dep_delay=gt.60&order=dep_delay.desc&limit=3";

#[tokio::main]
async fn main() -> ExitCode {
    let Err(error) = run().await else { return ExitCode::SUCCESS };
    eprintln!("{error}");
    ExitCode::FAILURE
}

async fn run() -> Result<(), Box<dyn Error>> {
    let usage = "usage: list_endpoint [PORT | --check]";
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let (port, check) = match arguments.as_slice() {
        [] => (3000, false),
        [flag] if flag == "--check" => (0, true),
        [port] => (port.parse().map_err(|_| usage)?, false),
        _ => return Err(usage.into()),
    };
    let data = Data::load(Data::SAMPLE)?;
    let app = endpoint::router(&data.flights, Registry::create(&data.planes)?)?;
    let (address, server) = serve(app, port)
        .await
        .map_err(|error| format!("cannot listen on port {port}: {error}\n{usage}"))?;
    if !check {
        println!("Try: curl 'http://{address}{SAMPLE_REQUEST}'");
        return Ok(server.await??);
    }
    let (status, body) = get(address, SAMPLE_REQUEST).await?;
    println!("GET {SAMPLE_REQUEST}\n{status} {body}");
    if status == 200 { Ok(()) } else { Err("the request failed".into()) }
}

/// Starts serving on the loopback interface.
async fn serve(
    app: axum::Router,
    port: u16,
) -> io::Result<(SocketAddr, JoinHandle<io::Result<()>>)> {
    let listener = TcpListener::bind((Ipv4Addr::LOCALHOST, port)).await?;
    Ok((listener.local_addr()?, tokio::spawn(axum::serve(listener, app).into_future())))
}

/// The status and the body of the reply to one request.
async fn get(address: SocketAddr, target: &str) -> io::Result<(u16, String)> {
    let mut stream = TcpStream::connect(address).await?;
    let request = format!("GET {target} HTTP/1.1\r\nHost: {address}\r\nConnection: close\r\n\r\n");
    stream.write_all(request.as_bytes()).await?;
    let mut reply = String::new();
    stream.read_to_string(&mut reply).await?;
    let status = reply.split(' ').nth(1).and_then(|status| status.parse().ok());
    let body = reply.split_once("\r\n\r\n").map(|(_, body)| body.to_owned());
    status.zip(body).ok_or_else(|| io::Error::other("the reply is not HTTP"))
}
