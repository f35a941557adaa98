<script lang="ts">
  import { ctx, probe, tick } from "../probe";

  const { data } = $props();
  const inline = ctx.callAsync("c", async () => (await tick(), ctx.tryUse() ?? "-"));
</script>

<p id="server">{data.seen}</p>
{#await Promise.all([probe(), inline]) then seen}<p id="client">{seen.join(" ")}</p>{/await}
