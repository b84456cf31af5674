#!/bin/bash
# The first process of the test's server, in namespaces of its own. The server has this machine's programs, no
# network but its own loopback, and a disk in memory. All of it ends when standard input does.
set -eu
[ $$ = 1 ]
shared=$1 disk=$2 packages=$3
mount -t tmpfs -o mode=755 none "$disk"
cd "$disk"
mkdir -p dev/shm home mnt opt proc root run tmp var/{backups,lib,log}
chmod 1777 tmp dev/shm
chmod 700 root
for folder in etc usr; do
  mkdir -p $folder .layers/$folder/{upper,work}
  mount -t overlay -o "lowerdir=/$folder,upperdir=.layers/$folder/upper,workdir=.layers/$folder/work" none $folder
done
cp -P /bin /sbin /lib* .
for device in null random urandom zero; do
  touch dev/$device
  mount --bind /dev/$device dev/$device
done
ln -s /proc/self/fd dev/fd
mount -t proc none proc
mount --bind "$shared" mnt
mkdir -p mnt/checkout/node_modules
mount --bind -o ro "$packages" mnt/checkout/node_modules
ip link set lo up

rm -f etc/{hosts,resolv.conf} etc/profile.d/*
echo "127.0.0.1 localhost $HOSTNAME" > etc/hosts
sed -i 's/^hosts:.*/hosts: files/' etc/nsswitch.conf
install -d -o caddy -g caddy var/lib/caddy
exec chroot . bash -c 'echo ready; while read -r; do :; done'
