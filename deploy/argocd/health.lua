-- Argo CD's health check for a RedisClusterPlus. docs/operations.md says where it goes.
local progressing = {
  Starting = true, Syncing = true, Updating = true, ScalingIn = true, Electing = true, Fenced = true,
  HandingOver = true, ArmingFailover = true, Restoring = true, Importing = true, ProxyStarting = true,
  Resharding = true, Hibernating = true,
}
local suspended = {Paused = true, Hibernated = true}

for _, condition in ipairs(obj.status and obj.status.conditions or {}) do
  if condition.type == "Ready" and condition.observedGeneration == obj.metadata.generation then
    local status = "Degraded"
    if condition.status == "True" then
      status = "Healthy"
    elseif suspended[condition.reason] then
      status = "Suspended"
    elseif progressing[condition.reason] then
      status = "Progressing"
    end
    return {status = status, message = condition.message}
  end
end
return {status = "Progressing", message = "Waiting for the operator to see this spec"}
