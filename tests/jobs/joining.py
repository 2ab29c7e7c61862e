"""A worker node on loopback, from the words of `ray start --address`.

That command refuses to run while Ray is confined to loopback, so this starts the node as ray.cluster_utils does.
"""

import signal
import sys

from ray._private.node import Node
from ray._private.parameter import RayParams
from ray.scripts.scripts import start

if __name__ == "__main__":
    given = start.make_context("start", sys.argv[1:]).params
    settings = RayParams(
        gcs_address=given["address"],
        node_ip_address="127.0.0.1",
        num_cpus=given["num_cpus"],
        num_gpus=0,
        object_store_memory=given["object_store_memory"],
        node_manager_port=0,
        dashboard_agent_listen_port=0,
    )
    node = Node(settings, head=False, shutdown_at_exit=True, spawn_reaper=True)
    print("Ray runtime started.", flush=True)
    signal.pause()
