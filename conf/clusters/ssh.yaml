# A cluster of Linux machines that you reach by SSH. Copy this file, fill in the words in capitals
# and the key, and run `make wheels` and `ray up` from the checkout. See docs/cluster.md.
cluster_name: swarmshop

provider:
  type: local
  head_ip: HEAD_ADDRESS
  worker_ips: [WORKER_ADDRESS_1, WORKER_ADDRESS_2]

auth:
  ssh_user: SSH_USER
  ssh_private_key: ~/.ssh/id_ed25519 # Ray copies it to the head, which logs in to the workers

auth_mode: token

file_mounts:
  ~/swarmshop-wheels: wheels

setup_commands:
  - test -x ~/swarmshop-env/bin/pip || python3 -m venv ~/swarmshop-env
  # A rebuilt wheel keeps its version number, so pip would take the old one for up to date.
  - ~/swarmshop-env/bin/pip uninstall --quiet --yes swarmshop
  - >-
    ~/swarmshop-env/bin/pip install --quiet --no-index --find-links ~/swarmshop-wheels
    -c ~/swarmshop-wheels/constraints.txt swarmshop
  # `ray submit` runs whichever `python` a login finds.
  - >-
    grep -qs swarmshop-env ~/.bashrc ||
    printf '\n%s\n' 'export PATH=~/swarmshop-env/bin:$PATH' >> ~/.bashrc

head_start_ray_commands:
  - ray stop
  # The newer autoscaler leaves some of a fixed list of workers unstarted.
  - >-
    RAY_enable_autoscaler_v2=0 ray start --head --port=6379 --disable-usage-stats
    --autoscaling-config=~/ray_bootstrap_config.yaml

worker_start_ray_commands:
  - ray stop
  - ray start --address=$RAY_HEAD_IP:6379
