<?xml version="1.0" encoding="UTF-8"?>
<Report xmlns="http://xml.kishou.go.jp/jmaxml1/">
  <Control>
    <Title>指定河川洪水予報</Title>
    <DateTime>2026-06-22T10:10:00Z</DateTime>
    <Status>訓練</Status>
    <EditorialOffice>周南土木建築事務所</EditorialOffice>
    <PublishingOffice>周南土木建築事務所 下関地方気象台</PublishingOffice>
  </Control>
  <Head xmlns="http://xml.kishou.go.jp/jmaxml1/informationBasis1/">
    <Title>島田川水系島田川レベル２氾濫注意報（警報解除）</Title>
    <ReportDateTime>2026-06-22T19:10:00+09:00</ReportDateTime>
    <TargetDateTime>2026-06-22T19:10:00+09:00</TargetDateTime>
    <EventID>350019000100</EventID>
    <InfoType>発表</InfoType>
    <Serial>3</Serial>
    <InfoKind>指定河川洪水予報</InfoKind>
    <InfoKindVersion>1.1_1</InfoKindVersion>
    <Headline>
      <Text>【警戒レベル２情報［洪水］】〔警戒レベル３相当から２に切替〕島田川水系島田川では、氾濫注意水位を上回る水位が続く見込み</Text>
      <Information type="指定河川洪水予報（予報区域）">
        <Item>
          <Kind>
            <Name>レベル２氾濫注意報（警報解除）</Name>
            <Code>22</Code>
            <Condition>レベル２氾濫注意報（警報解除）</Condition>
          </Kind>
          <Areas codeType="指定河川洪水予報（予報区域）">
            <Area>
              <Name>島田川水系島田川</Name>
              <Code>350019000100</Code>
            </Area>
          </Areas>
        </Item>
      </Information>
      <Information type="指定河川洪水予報（河川）">
        <Item>
          <Kind>
            <Name>レベル２氾濫注意報（警報解除）</Name>
            <Code>22</Code>
            <Condition>レベル２氾濫注意報（警報解除）</Condition>
          </Kind>
          <Areas codeType="河川">
            <Area>
              <Name>島田川</Name>
              <Code>3500190001</Code>
            </Area>
          </Areas>
        </Item>
      </Information>
      <Information type="指定河川洪水予報（府県予報区等）">
        <Item>
          <Kind>
            <Name>レベル２氾濫注意報（警報解除）</Name>
            <Code>22</Code>
            <Condition>レベル２氾濫注意報（警報解除）</Condition>
          </Kind>
          <Areas codeType="気象情報／府県予報区・細分区域等">
            <Area>
              <Name>山口県</Name>
              <Code>350000</Code>
            </Area>
          </Areas>
        </Item>
      </Information>
    </Headline>
  </Head>
  <Body xmlns="http://xml.kishou.go.jp/jmaxml1/body/meteorology1/" xmlns:jmx_eb="http://xml.kishou.go.jp/jmaxml1/elementBasis1/">
    <Warning type="指定河川洪水予報">
      <Item>
        <Kind>
          <Property>
            <Type>主文</Type>
            <Text>【警戒レベル２】島田基準観測所（光市）受け持ち区間　島田川の島田基準観測所（光市）では、「氾濫注意水位」を上回る水位が続く見込みです。引き続き、洪水に関する情報に注意してください。</Text>
          </Property>
        </Kind>
        <Areas codeType="河川">
          <Area>
            <Name>島田川</Name>
            <Code>3500190001</Code>
          </Area>
        </Areas>
        <Stations>
          <Station>
            <Name>島田</Name>
            <Code type="水位観測所">35001900010000031</Code>
            <Location>光市</Location>
          </Station>
        </Stations>
      </Item>
      <Item>
        <Kind>
          <Name>浸水想定地区</Name>
          <Code>1</Code>
          <Status>対象地域</Status>
          <Property>
            <Type>浸水想定地区</Type>
            <Text>氾濫による浸水が想定される地区※</Text>
          </Property>
        </Kind>
        <Areas>
          <Area codeType="水位観測所">
            <Name>島田</Name>
            <Code>35001900010000031</Code>
            <Prefecture>山口県</Prefecture>
            <PrefectureCode>35000</PrefectureCode>
            <City>光市</City>
            <CityCode>3521000</CityCode>
            <SubCityList>-</SubCityList>
          </Area>
          <Area codeType="水位観測所">
            <Name>島田</Name>
            <Code>35001900010000031</Code>
            <Prefecture>山口県</Prefecture>
            <PrefectureCode>35000</PrefectureCode>
            <City>周南市</City>
            <CityCode>3521500</CityCode>
            <SubCityList>-</SubCityList>
          </Area>
        </Areas>
      </Item>
    </Warning>
    <MeteorologicalInfos type="雨量情報">
      <MeteorologicalInfo>
        <DateTime>2026-06-22T19:10:00+09:00</DateTime>
        <Item>
          <Kind>
            <Name>雨量</Name>
            <Property>
              <Type>雨量</Type>
              <Text>多いところで1時間に8ミリの雨が降っています。</Text>
            </Property>
          </Kind>
        </Item>
      </MeteorologicalInfo>
      <TimeSeriesInfo>
        <TimeDefines>
          <TimeDefine timeId="1">
            <DateTime>2026-06-22T07:00:00+09:00</DateTime>
            <Duration>PT12H0M</Duration>
            <Name>２２日７時００分から２２日１９時００分までの流域平均雨量</Name>
          </TimeDefine>
          <TimeDefine timeId="2">
            <DateTime>2026-06-22T19:00:00+09:00</DateTime>
            <Duration>PT3H0M</Duration>
            <Name>２２日１９時００分から２２日２２時００分までの流域平均雨量の見込み</Name>
          </TimeDefine>
        </TimeDefines>
        <Item>
          <Kind>
            <Name>雨量</Name>
            <Property>
              <Type>雨量</Type>
              <PrecipitationPart>
                <jmx_eb:Precipitation type="流域平均雨量" unit="ミリ" refID="1">187</jmx_eb:Precipitation>
                <jmx_eb:Precipitation type="流域平均雨量" unit="ミリ" refID="2">10</jmx_eb:Precipitation>
              </PrecipitationPart>
            </Property>
          </Kind>
          <Area>
            <Name>光市 島田上流域</Name>
          </Area>
        </Item>
      </TimeSeriesInfo>
    </MeteorologicalInfos>
    <MeteorologicalInfos type="水位・流量情報">
      <TimeSeriesInfo>
        <TimeDefines>
          <TimeDefine timeId="1">
            <DateTime>2026-06-22T19:00:00+09:00</DateTime>
            <Name>現況</Name>
          </TimeDefine>
          <TimeDefine timeId="2">
            <DateTime>2026-06-22T20:00:00+09:00</DateTime>
            <Name>１時間後</Name>
          </TimeDefine>
          <TimeDefine timeId="3">
            <DateTime>2026-06-22T21:00:00+09:00</DateTime>
            <Name>２時間後</Name>
          </TimeDefine>
          <TimeDefine timeId="4">
            <DateTime>2026-06-22T22:00:00+09:00</DateTime>
            <Name>３時間後</Name>
          </TimeDefine>
          <TimeDefine timeId="5">
            <DateTime>2026-06-22T23:00:00+09:00</DateTime>
            <Name>４時間後</Name>
          </TimeDefine>
          <TimeDefine timeId="6">
            <DateTime>2026-06-23T00:00:00+09:00</DateTime>
            <Name>５時間後</Name>
          </TimeDefine>
          <TimeDefine timeId="7">
            <DateTime>2026-06-23T01:00:00+09:00</DateTime>
            <Name>６時間後</Name>
          </TimeDefine>
        </TimeDefines>
        <Item>
          <Kind>
            <Name>水位</Name>
            <Property>
              <Type>水位</Type>
              <WaterLevelPart>
                <jmx_eb:WaterLevel type="水位" refID="1" unit="m" condition="正常">3.30</jmx_eb:WaterLevel>
                <jmx_eb:WaterLevel type="レベル" refID="1">2</jmx_eb:WaterLevel>
                <jmx_eb:WaterLevel type="水位" refID="2" unit="m" condition="正常">3.02</jmx_eb:WaterLevel>
                <jmx_eb:WaterLevel type="レベル" refID="2">2</jmx_eb:WaterLevel>
                <jmx_eb:WaterLevel type="水位" refID="3" unit="m" condition="正常">2.72</jmx_eb:WaterLevel>
                <jmx_eb:WaterLevel type="レベル" refID="3">1</jmx_eb:WaterLevel>
                <jmx_eb:WaterLevel type="水位" refID="4" unit="m" condition="正常">2.41</jmx_eb:WaterLevel>
                <jmx_eb:WaterLevel type="レベル" refID="4">1</jmx_eb:WaterLevel>
                <jmx_eb:WaterLevel type="水位" refID="5" unit="m" condition="正常">2.13</jmx_eb:WaterLevel>
                <jmx_eb:WaterLevel type="レベル" refID="5">0</jmx_eb:WaterLevel>
                <jmx_eb:WaterLevel type="水位" refID="6" unit="m" condition="正常">1.87</jmx_eb:WaterLevel>
                <jmx_eb:WaterLevel type="レベル" refID="6">0</jmx_eb:WaterLevel>
                <jmx_eb:WaterLevel type="水位" refID="7" unit="m" condition="正常">1.64</jmx_eb:WaterLevel>
                <jmx_eb:WaterLevel type="レベル" refID="7">0</jmx_eb:WaterLevel>
              </WaterLevelPart>
            </Property>
          </Kind>
          <Station>
            <Name>島田</Name>
            <Code type="水位観測所">35001900010000031</Code>
            <Location>光市</Location>
          </Station>
        </Item>
      </TimeSeriesInfo>
    </MeteorologicalInfos>
    <OfficeInfo>
      <Office type="水位関係">
        <Name>周南土木建築事務所</Name>
        <Code>8966</Code>
        <ContactInfo>周南土木建築事務所 0834-33-6471</ContactInfo>
        <URI>https://y-bousai.pref.yamaguchi.lg.jp/</URI>
      </Office>
      <Office type="気象関係">
        <Name>下関地方気象台</Name>
        <ContactInfo>気象庁 福岡管区気象台 気象防災部 予報課 092-401-0950</ContactInfo>
        <URI>https://www.jma.go.jp/</URI>
      </Office>
    </OfficeInfo>
    <AdditionalInfo>
      <FloodForecastAddition>
        <HydrometricStationPart>
          <Area codeType="水位観測所">
            <Name>島田</Name>
            <Code>35001900010000031</Code>
            <SubCityList>山口県光市- 山口県周南市-</SubCityList>
            <Location>光市</Location>
          </Area>
          <ChargeSection>島田川
左岸：山口県周南市大字小松原字筏場7番4地先から河口まで
右岸：山口県周南市大字小松原字城山810番2地先から河口まで</ChargeSection>
          <Criteria>
            <jmx_eb:WaterLevel type="レベル１水防団待機水位" unit="m" condition="有効">2.40</jmx_eb:WaterLevel>
            <jmx_eb:WaterLevel type="レベル２氾濫注意水位" unit="m" condition="有効">3.00</jmx_eb:WaterLevel>
            <jmx_eb:WaterLevel type="レベル３避難判断水位" unit="m" condition="有効">3.40</jmx_eb:WaterLevel>
            <jmx_eb:WaterLevel type="レベル４氾濫危険水位" unit="m" condition="有効">4.40</jmx_eb:WaterLevel>
            <jmx_eb:WaterLevel type="レベル５氾濫発生水位" unit="m" condition="有効">5.30</jmx_eb:WaterLevel>
            <jmx_eb:WaterLevel type="計画高水位" unit="m" condition="有効">5.53</jmx_eb:WaterLevel>
          </Criteria>
        </HydrometricStationPart>
      </FloodForecastAddition>
    </AdditionalInfo>
  </Body>
</Report>
