# A cluster on AWS. NOT RUN: this file has been checked against Ray's schema only.
# Copy it, fill in an Ubuntu 24.04 image of your region, `pip install boto3`, and run `make wheels`
# and `ray up` from the checkout. The machines cost money until `ray down`. See docs/cluster.md.
cluster_name: swarmshop
max_workers: 2

provider:
  type: aws
  region: us-west-2
  cache_stopped_nodes: false # so that `ray down` terminates the machines

auth:
  ssh_user: ubuntu

auth_mode: token

head_node_type: head
available_node_types:
  head:
    resources: {}
    node_config: &machine
      InstanceType: c7i.2xlarge
      ImageId: UBUNTU_24_04_IMAGE
      BlockDeviceMappings:
        - DeviceName: /dev/sda1
          Ebs: { VolumeSize: 40 }
  worker:
    # With fewer, a run makes the cluster grow to its cluster.nodes or --workers.
    min_workers: 2
    max_workers: 2
    resources: {}
    node_config: *machine

file_mounts:
  ~/swarmshop-wheels: wheels

setup_commands:
  - cloud-init status --wait || true
  - sudo apt-get update && sudo apt-get install --yes python3-venv
  - test -x ~/swarmshop-env/bin/pip || python3 -m venv ~/swarmshop-env
  - ~/swarmshop-env/bin/pip uninstall --quiet --yes swarmshop
  # Wheels that do not suit these machines come from the package index.
  - >-
    ~/swarmshop-env/bin/pip install --quiet --find-links ~/swarmshop-wheels
    -c ~/swarmshop-wheels/constraints.txt ~/swarmshop-wheels/swarmshop-*.whl boto3
  - >-
    grep -qs swarmshop-env ~/.bashrc ||
    printf '\n%s\n' 'export PATH=~/swarmshop-env/bin:$PATH' >> ~/.bashrc

head_setup_commands: []

head_start_ray_commands:
  - ray stop
  - >-
    ulimit -n 65536; ray start --head --port=6379 --disable-usage-stats
    --autoscaling-config=~/ray_bootstrap_config.yaml

worker_start_ray_commands:
  - ray stop
  - ulimit -n 65536; ray start --address=$RAY_HEAD_IP:6379
