# Pressrun behind Caddy. Its settings go in .env beside this file: see docs/hosting/docker.md.
services:
  pressrun:
    build: .
    init: true
    restart: unless-stopped
    stop_grace_period: 30s
    env_file: .env
    environment:
      HOST: 0.0.0.0
      PORT: "3000"
      PRESSRUN_DATA: /data
      PRESSRUN_URL: ${PRESSRUN_URL:?Set it in .env, as in https://admin.example.org}
      PRESSRUN_SITES_DOMAIN: ${PRESSRUN_SITES_DOMAIN:?Set it in .env, as in sites.example.org}
      PRESSRUN_TRUST_PROXY: 172.30.77.0/24
    volumes:
      - data:/data

  caddy:
    image: caddy:2
    restart: unless-stopped
    depends_on:
      - pressrun
    environment:
      PRESSRUN_ADDRESS: pressrun:3000
    ports:
      - "80:80"
      - "443:443"
      - "443:443/udp"
    volumes:
      - ./hosting/Caddyfile:/etc/caddy/Caddyfile:ro
      - certificates:/data
      # For serving public sites while Pressrun is down.
      - data:/var/lib/pressrun:ro
    # Without its capabilities, Caddy's root user cannot read the database or the key there.
    cap_drop: [ALL]
    cap_add: [NET_BIND_SERVICE]

networks:
  default:
    # Without it, Docker passes on IPv6 visitors from its own address, and they all share one rate limit.
    enable_ipv6: true
    ipam:
      config:
        # Fixed, so that PRESSRUN_TRUST_PROXY can name it.
        - subnet: 172.30.77.0/24
        - subnet: fd5c:7e19:a4d3:77::/64

volumes:
  data:
  certificates:
