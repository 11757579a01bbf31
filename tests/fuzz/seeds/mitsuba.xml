<scene version="3.0.0">
  <default name="spp" value="4"/>
  <path value="."/>
  <integrator type="volpath"><integer name="max_depth" value="6"/></integrator>
  <sensor type="thinlens">
    <float name="fov" value="40"/><string name="fov_axis" value="smaller"/>
    <float name="aperture_radius" value="0.1"/><float name="shutter_close" value="1"/>
    <transform name="to_world"><lookat origin="0, 1, 9" target="0, 0, 0" up="0, 1, 0"/></transform>
    <sampler type="independent"><integer name="sample_count" value="$spp"/></sampler>
    <film type="hdrfilm">
      <integer name="width" value="16"/><integer name="crop_offset_x" value="2"/><rfilter type="lanczos"/>
    </film>
  </sensor>
  <texture type="bitmap" id="image">
    <string name="filename" value="image.tga"/><string name="wrap_mode" value="mirror"/>
    <transform name="to_uv"><scale x="2" y="3"/></transform>
  </texture>
  <bsdf type="blendbsdf" id="mixed">
    <texture type="checkerboard" name="weight"><float name="color0" value="0.1"/></texture>
    <bsdf type="roughconductor"><string name="material" value="Au"/><float name="alpha_u" value="0.3"/></bsdf>
    <bsdf type="bumpmap">
      <ref id="image"/>
      <bsdf type="plastic"><spectrum name="diffuse_reflectance" value="400:0.1, 700:0.8"/></bsdf>
    </bsdf>
  </bsdf>
  <alias id="mixed" as="other"/>
  <shape type="shapegroup" id="group">
    <shape type="cylinder"><point name="p1" x="1" y="2"/><ref id="other"/></shape>
    <shape type="disk"><bsdf type="mask"><ref name="opacity" id="image"/><bsdf type="principled"/></bsdf></shape>
    <shape type="obj"><string name="filename" value="model.obj"/></shape>
  </shape>
  <shape type="instance">
    <ref id="group"/>
    <animation name="to_world">
      <transform time="0"><rotate y="1" angle="30"/></transform>
      <transform time="2"><matrix value="1 0 0 2 0 1 0 0 0 0 3 0 0 0 0 1"/></transform>
    </animation>
  </shape>
  <shape type="serialized">
    <string name="filename" value="meshes.serialized"/><integer name="shape_index" value="1"/>
    <emitter type="area">
      <spectrum name="radiance" type="blackbody"><float name="temperature" value="3000"/></spectrum>
    </emitter>
  </shape>
  <shape type="sphere">
    <float name="radius" value="0.5"/><boolean name="flip_normals" value="false"/>
    <bsdf type="dielectric"><string name="int_ior" value="water"/></bsdf>
    <medium type="heterogeneous" name="interior">
      <rgb name="albedo" value="0.9, 0.5, 0.2"/><phase type="hg"><float name="g" value="0.3"/></phase>
    </medium>
  </shape>
  <emitter type="envmap"><string name="filename" value="image.hdr"/></emitter>
  <emitter type="spot"><ref name="texture" id="image"/><float name="cutoff_angle" value="30"/></emitter>
  <emitter type="directional"><vector name="direction" value="0, -1, 0"/></emitter>
</scene>
