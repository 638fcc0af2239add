# Runs mpirun, with the given arguments, on three hosts that are network namespaces. It needs a
# network and mounts of its own, as from `unshare`, so that nothing of this outlasts it.
#
# The launcher has one network and the ranks have another, so a rank can be cut off alone.
set -eu
PATH=$PATH:/usr/sbin:/sbin
mount -t tmpfs none /run
ip link set dev lo up
for net in 1 2; do
    ip link add name "switch$net" up type bridge
done
ip address add 10.0.1.254/24 dev switch1

for host in 0 1 2; do
    ip netns add "host$host"
    ip -n "host$host" link set dev lo up
    for net in 1 2; do
        ip link add name "port$net$host" up master "switch$net" type veth \
            peer name "net$net" netns "host$host"
        ip -n "host$host" address add "10.0.$net.1$host/24" dev "net$net"
        ip -n "host$host" link set dev "net$net" up
    done
done

# MPI announces a message beyond its eager limit with a short packet, and sends the rest when the
# receiver asks. This queue lets the first through and drops the second, however often it is sent.
if [ -n "${CUT-}" ]; then
    tc -n "host$CUT" qdisc add dev net2 root tbf rate 100mbit burst 200 limit 1mb
    export OMPI_MCA_btl_tcp_eager_limit=128 OMPI_MCA_btl_tcp_rndv_eager_limit=0
fi

# It stands in for ssh. Open MPI tells machines apart by their names.
cat > /run/enter <<'END'
#!/bin/sh
host=$1
shift
exec ip netns exec "$host" unshare --uts sh -c "hostname $host; $*"
END
chmod +x /run/enter

printf 'host%s slots=1\n' 0 1 2 > /run/hosts
exec mpirun --hostfile /run/hosts --mca plm_rsh_agent /run/enter --mca plm_rsh_no_tree_spawn 1 \
    --mca oob_tcp_if_include 10.0.1.0/24 --mca btl self,tcp --mca btl_tcp_if_include net2 "$@"
