//! One async task for each name of a pool, under tokio.
//!
//! A job is spawned only once it has a name, so the pool bounds the tasks in flight. Unlike a bare
//! semaphore's permit, the name also says which connection is the task's own.

use std::{sync::Arc, time::Duration};

use moir_anderson::Bitmap;
use renaming_registry::NamePool;
use tokio::{runtime::Builder, sync::Mutex, task::JoinSet, time::sleep};

/// Stands for anything that only one task may use at a time.
#[derive(Default)]
struct Connection {
    served: Vec<usize>,
}

impl Connection {
    async fn serve(&mut self, job: usize) {
        sleep(Duration::from_millis(1)).await;
        self.served.push(job);
    }
}

/// Runs the jobs `0..jobs`, and returns those that each connection served.
async fn run(connections: usize, jobs: usize) -> Vec<Vec<usize>> {
    let pool = Arc::new(NamePool::new(Bitmap::new(connections)));
    let connections: Arc<[Mutex<Connection>]> =
        (0..pool.namespace()).map(|_| Mutex::default()).collect();

    let mut tasks = JoinSet::new();
    for job in 0..jobs {
        let name = pool.acquire_owned().await;
        let connections = Arc::clone(&connections);
        tasks.spawn(async move {
            let mut mine = connections[name.index()].try_lock().expect("names are unique");
            mine.serve(job).await;
            drop(mine);
            // The name goes back here, or wherever the task is aborted.
            drop(name);
        });
    }
    tasks.join_all().await;

    let mut served = Vec::new();
    for connection in connections.iter() {
        served.push(connection.lock().await.served.clone());
    }
    served
}

fn main() -> std::io::Result<()> {
    let runtime = Builder::new_multi_thread().enable_time().build()?;
    for (index, jobs) in runtime.block_on(run(4, 20)).iter().enumerate() {
        println!("connection {index} served {jobs:?}");
    }
    Ok(())
}

#[test]
fn every_job_runs_once_and_alone_on_its_connection() {
    for mut builder in [Builder::new_current_thread(), Builder::new_multi_thread()] {
        let served = builder.enable_time().build().unwrap().block_on(run(4, 100));
        assert!(served.len() == 4 && served.iter().all(|jobs| jobs.is_sorted()));
        let mut jobs = served.concat();
        jobs.sort_unstable();
        assert!(jobs.into_iter().eq(0..100));
    }
}
